"""A known far field, and writers that put it in each solver's format.

The bases are built from their geometry, apart from the readers' formulas.
"""

import json

import numpy as np
from scipy.spatial.transform import Rotation

HERTZ = 299_792_458.0
"""The frequency at which a metre is a wavelength."""
THETA = np.arange(0, 181, 10.0)
PHI = np.arange(0, 361, 15.0)


def direction(theta_deg, phi_deg):
    theta = np.radians(theta_deg)
    phi = np.radians(phi_deg)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def source(place=(0, 0, 0), moment=(1, 0.4j, 0.3), turn=None):
    """The field (M, 3) of an elliptical short dipole at `place` that radiates mostly along +z."""

    def field(k):
        own = k if turn is None else k @ turn
        vector = (moment - own * (own @ moment)[:, None]) * (1.2 + own[:, 2:])
        vector = vector if turn is None else vector @ turn.T
        return vector * np.exp(2j * np.pi * k @ place)[:, None]

    return field


def components(field, theta, phi, basis="theta-phi"):
    """Two components. θ may be negative, and θ̂ is then the derivative of the direction."""
    down = direction(theta + 90, phi)
    across = direction(90 + 0 * theta, phi + 90)
    if "ludwig" in basis:
        carried = Rotation.from_rotvec(across * np.radians(theta)[:, None])
        down = carried.apply([1.0, 0, 0])
        across = carried.apply([0, 1.0, 0])
    if "circular" in basis:
        down, across = (down - 1j * across) / 2**0.5, (down + 1j * across) / 2**0.5
    vectors = field(direction(theta, phi))
    return (vectors * down.conj()).sum(1), (vectors * across.conj()).sum(1)


def mesh(theta=THETA, phi=PHI, fastest="theta"):
    grids = np.meshgrid(theta, phi, indexing="xy" if fastest == "theta" else "ij")
    return [grid.ravel().astype(float) for grid in grids]


def lines(*columns, form="%.8e"):
    row = " ".join([form] * len(columns)) + "\n"
    return "".join(row % tuple(values) for values in np.transpose(columns).tolist())


def parts(one, two):
    return one.real, one.imag, two.real, two.imag


def ffd(fields, theta=THETA, phi=PHI):
    """`fields` is one field with no frequency, or a field for each frequency."""
    text = "".join(f"{a[0]:g} {a[-1]:g} {len(a)}\n" for a in (theta, phi))
    angles = mesh(theta, phi, "phi")
    if callable(fields):
        return (text + lines(*parts(*components(fields, *angles)))).encode()
    text += f"Frequencies {len(fields)}\n"
    for frequency, field in fields.items():
        text += f"Frequency {frequency:.15e}\n" + lines(*parts(*components(field, *angles)))
    return text.encode()


def element_map(names, files, places):
    rows = (
        f"{n} {f} " + lines(*np.transpose([p]))
        for n, f, p in zip(names, files, places, strict=True)
    )
    return ("Source Name    File Name    X    Y    Z\n" + "".join(rows)).encode()


def json_index(names, files, places):
    ports = {
        name: {"file_name": file, "location": [str(value) for value in place]}
        for name, file, place in zip(names, files, places, strict=True)
    }
    return json.dumps({"variation": "Nominal", "element_pattern": ports}).encode()


def xml_index(names, files, places):
    ports = "".join(
        f'<Source name="{name}"><Filename>{file}</Filename>'
        f"<ReferenceLocation>{','.join(map(str, place))}</ReferenceLocation></Source>"
        for name, file, place in zip(names, files, places, strict=True)
    )
    return f"<Metadata><ElementPatterns>{ports}</ElementPatterns></Metadata>".encode()


def ffs(fields, z="0 0 1", x="1 0 0"):
    text = "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
    text += f"// #Frequencies\n{len(fields)}\n// Position\n0 0 0\n// zAxis\n{z}\n// xAxis\n{x}\n"
    text += "// Powers\n" + "".join(f"0.4\n0.45\n0.5\n{frequency:e}\n\n" for frequency in fields)
    theta, phi = mesh()
    for field in fields.values():
        text += (
            f"\n// >> Total #phi samples, total #theta samples\n{len(PHI)} {len(THETA)}\n// >>\n"
        )
        text += lines(phi, theta, *parts(*components(field, theta, phi)))
    return text.encode()


def cst_ascii(
    field, basis="theta-phi", labels=("Theta", "Phi  "), quantity="E   ", unit="V/m", **grid
):
    theta, phi = mesh(**grid)
    one, two = components(field, theta, phi, basis)
    if labels[0] in ("Left ", "Verti"):
        one, two = two, one
    if quantity.strip() == "H":
        one, two = -two, one
    sizes = np.abs([np.hypot(abs(one), abs(two)), one, two]) + 1e-12
    if "dB" in unit:
        sizes = 20 * np.log10(sizes)
    elif quantity.strip() not in "EH":
        sizes = sizes**2
    header = f"Theta [deg.]  Phi   [deg.]  Abs({quantity})[{unit:6}]  "
    header += "".join(f"Abs({label})[{unit:6}]  Phase({label})[deg.]  " for label in labels)
    phases = np.degrees(np.angle([one, two])) % 360
    body = lines(theta, phi, sizes[0], sizes[1], phases[0], sizes[2], phases[1], 0 * phi)
    return f"{header}Ax.Ratio[dB    ]\n{'-' * 150}\n{body}".encode()


def ffe_block(
    field, frequency=HERTZ, configuration="", request="Far", keys="", theta=THETA, phi=PHI
):
    text = f"#Configuration Name: {configuration}\n" * bool(configuration)
    text += (
        f"#Request Name: {request}\n#Frequency:   {frequency:.8E}\n#Coordinate System: Spherical\n"
    )
    text += f"{keys}#No. of Theta Samples: {len(theta)}\n#No. of Phi Samples: {len(phi)}\n"
    text += (
        '#Result Type: Gain\n#No. of Header Lines: 1\n#  "Theta" "Phi" "Re(Etheta)" "Im(Etheta)"'
    )
    text += ' "Re(Ephi)" "Im(Ephi)" "Gain(Theta)" "Gain(Phi)" "Gain(Total)"\n'
    theta, phi = mesh(theta, phi)
    return text + lines(theta, phi, *parts(*components(field, theta, phi)), *[0 * phi] * 3) + "\n"


def ffe(*blocks):
    return ("##File Type: Far field\n##File Format: 7\n** a comment\n\n" + "".join(blocks)).encode()


def grasp(field, basis=1, polar=True, theta=THETA, phi=PHI[:-1], title="Field data in cuts"):
    text = ""
    running, constants = (theta, phi) if polar else (phi, theta)
    name = {1: "theta-phi", 2: "ludwig circular"}.get(basis, "ludwig")
    for constant in constants:
        angles = (running, constant + 0 * running)[:: 1 if polar else -1]
        text += f"{title}\n {running[0]:.10E} {running[1] - running[0]:.10E} {len(running)} "
        text += f"{constant:.10E} {basis} {2 - polar} 2\n"
        text += lines(*parts(*components(field, *angles, name)))
    return text.encode()


def nec(places, fortran=False, requests=((THETA, PHI),)):
    """A port at each place in metres, driven by 2j volts. nec2c's layout, or else Fortran's."""
    text = "  NUMERICAL ELECTROMAGNETICS CODE " + "(nec2c)" * (not fortran) + "\n\n"
    text += " ---- SEGMENTATION DATA ----\n COORDINATES IN METERS\n\n No: X Y Z LENGTH\n"
    for number, (x, y, z) in enumerate(places, 1):
        text += f"{number:6}{x:10.5f}{y:10.5f}{z:10.5f}    0.0436    0.0000   90.0000\n"
    text += "\n FREQUENCY= 2.9979E+02 MHZ\n" if fortran else "\n FREQUENCY : 2.9979E+02 MHz\n"
    text += "\n --- STRUCTURE IMPEDANCE LOADING ---\n\n"
    for number, place in enumerate(places, 1):
        text += "\n --- ANTENNA INPUT PARAMETERS ---\n\n  TAG SEG VOLTAGE (VOLTS)\n"
        text += f"{number:6}{number:6} 0.00000E+00 2.00000E+00 7.84110E-03-1.22730E-04\n\n"
        for request in requests:
            theta, phi = mesh(*request)
            text += "\n --- RADIATION PATTERNS ---\n\n  THETA PHI VERT\n DEGREES DEGREES DB\n"
            pair = 2j * np.array(components(source(place), theta, phi))
            for t, p, one, two in zip(theta, phi, *pair, strict=True):
                text += (
                    f"{t:8.2f}{p:10.2f}   -999.99  1.00  1.00  0.0000  0.00 {'LEFT' if p else '':6}"
                )
                text += "".join(
                    f"  {abs(e):.4E} {np.degrees(np.angle(e)):9.2f}" for e in (one, two)
                )
                text += "\n"
    return (text + "\n\n" + "  TOTAL RUN TIME: 1 msec" * (not fortran)).encode()


def csv(columns):
    """A table from its columns, by their headers."""
    header = ",".join(f'"{name}"' for name in columns)
    return (header + "\n" + lines(*columns.values()).replace(" ", ",")).encode()


def field_table(field, basis="theta-phi", names=("rETheta", "rEPhi"), **grid):
    """A report of HFSS, with a row for each direction."""
    theta, phi = mesh(**grid)
    columns = {"Phi [deg]": phi, "Theta [deg]": theta}
    for name, values in zip(names, components(field, theta, phi, basis), strict=True):
        columns |= {f"re({name}) [V]": values.real, f"im({name}) [V]": values.imag}
    return csv(columns)
