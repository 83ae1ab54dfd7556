"""The tab-separated array definition of CST Studio Suite."""

import numpy as np

from nullsector.files._formats.excitation import Excitation, decimal_text
from nullsector.model.geometry.facing import euler_angles_deg

HEADERS = ("Element", "X", "Y", "Z", "Magnitude", "Phase", "Phi", "Theta", "Gamma")
ROTATION = "Each element turns by Phi about z, Theta about its new y and Gamma about its new z."


def write_cst(excitation: Excitation) -> bytes:
    metres = excitation.metres_for("CST")
    normals = excitation.normals
    angles = np.zeros_like(metres)
    if normals is not None:
        angles = euler_angles_deg(normals, excitation.turns_deg)
    lines = [
        "# nullsector: array definition, with linear magnitudes and phases in degrees",
        "# The array factor is the sum of Magnitude exp(j Phase) exp(+jk r.n), with no conjugate.",
        f"# {excitation.frame_statement}",
        *([f"# {ROTATION}"] * (normals is not None)),
        "# unit: meters",
        f"# design frequency: {decimal_text(excitation.frequency or 0)} Hz",
        "# " + "\t".join(HEADERS),
    ]
    for number, (point, weight) in enumerate(zip(metres, excitation.weights, strict=True), 1):
        values = (number, *point, abs(weight), np.angle(weight, deg=True), *angles[number - 1])
        lines.append("\t".join(map(decimal_text, values)))
    return "\n".join([*lines, ""]).encode("ascii")
