"""S-matrices from Touchstone files, and the step from there to a design's coupling."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from nullsector._common import checks, limits
from nullsector._common.arrays import Complexes, Floats
from nullsector._common.printing import readable
from nullsector.exceptions import InputError
from nullsector.files._solver_data import frequencies as bands
from nullsector.files._solver_data import matching, sources
from nullsector.files._solver_data.storing import Storable
from nullsector.files._solver_formats import touchstone
from nullsector.files.disk import Source
from nullsector.files.reading import naming
from nullsector.files.solver_formats import solver_format
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.layout import Layout
from nullsector.units import parse_frequency

MAX_NETWORK_BYTES = 200_000_000
_USUAL_OHMS = 50.0
_ALIKE = 0.05
_HOLDER = "The network holds"


@readable
@dataclass(frozen=True, eq=False)
class ImportedNetwork(Storable):
    """The S-matrix of N ports at F frequencies, as `read_network` gives it.

    Attributes
    ----------
    s : ndarray, shape (F, N, N)
        ``s[f, m, n]`` is the wave out of port m for a unit wave into port n.
    frequencies : ndarray, shape (F,)
        Rising, in hertz.
    impedance : float
        The reference of every port, in ohms.
    names : tuple of str, or None
        The ports' names, if the file gives them.
    notes : tuple of str
        What the reader decided or left out.
    """

    s: Complexes
    _: KW_ONLY
    frequencies: Floats
    impedance: float = _USUAL_OHMS
    names: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        count, ports, _ = self._freeze_array("s", np.complex128, (None,) * 3).shape
        self._freeze_array("s", np.complex128, (count, ports, ports))
        checks.non_negative(self._freeze_rising("frequencies", count)[0], "A frequency")
        checks.positive(self.impedance, "The reference impedance")
        if self.names is not None:
            self._freeze_texts("names", ports)
        self._freeze_texts("notes")

    def __len__(self) -> int:
        return int(self.s.shape[1])

    @property
    def frequency(self) -> float | None:
        """The frequency in hertz, if there is exactly one."""
        return float(self.frequencies[0]) if len(self.frequencies) == 1 else None

    def to_coupling(
        self,
        layout: Layout,
        *,
        frequency: str | float | None = None,
        bandwidth: float = 0.0,
        radiates: str = "current",
        port_impedance: float | None = None,
    ) -> SMatrixCoupling:
        """The network as the `coupling` of a `Design`.

        Port n goes to element n, unless the ports and the elements have the same names.

        Parameters
        ----------
        layout : Layout
            The elements.
        frequency : str or float, optional
            The design's frequency. By default the file's own, if it has just one.
        bandwidth : float
            The design's whole band, as a fraction of `frequency`.
        radiates : {"current", "voltage"}
            Dipoles radiate as their current, and slots as their voltage.
        port_impedance : float, optional
            The ohms of the sources that drive the ports. By default, `impedance`.

        Returns
        -------
        SMatrixCoupling

        Raises
        ------
        InputError
            If the count of ports or the band does not fit, or the matrix is not passive.
        """
        if len(self) != len(layout):
            raise InputError(
                f"The network has {len(self):,} ports, and the array has {len(layout):,} elements: "
                "give a port for each element.",
                arguments=["layout"],
                suggestion={"elements": len(self)},
            )
        frequency = bands.design_frequency(self.frequencies, frequency, _HOLDER)
        kept = bands.needed(self.frequencies, frequency, bandwidth, _HOLDER)
        order = self.port_order(layout)
        s = self.s[kept][:, order][:, :, order]
        if port_impedance is not None:
            ohms = checks.positive(port_impedance, "The port impedance")
            SMatrixCoupling(s, ratios=np.arange(len(s)) + 1.0)  # Refuses one that is not passive.
            s = _renormalised(s, np.full(s.shape[:2], self.impedance + 0j), ohms, "traveling")
        ratios = bands.ratios(self.frequencies[kept], frequency, bandwidth)
        return SMatrixCoupling(s, ratios=ratios if len(s) > 1 else None, radiates=radiates)

    def warnings(self, *, frequency: str | float | None = None) -> tuple[str, ...]:
        """A warning if S at this frequency is interpolated between matrices that differ much."""
        frequency = bands.design_frequency(self.frequencies, frequency, _HOLDER)
        kept = bands.needed(self.frequencies, frequency, 0.0, _HOLDER)
        if np.abs(self.s[kept][-1] - self.s[kept][0]).max() < _ALIKE:
            return ()
        return tuple(
            bands.interpolation_notes(self.frequencies[kept], frequency, "The S-parameters")
        )

    def port_order(self, layout: Layout) -> list[int]:
        """The port, counted from 0, that each of the layout's elements takes."""
        match = matching.Match(np.arange(len(self)))
        matching.by_name(match, self.names or (), layout.names)
        return [int(port) for port in match.order]


def read_network(
    source: Source,
    *,
    name: str | None = None,
    frequency: str | float | None = None,
    bandwidth: float = 0.0,
    impedance: float | None = None,
) -> ImportedNetwork:
    r"""Read S, Y, Z, G or H parameters from a Touchstone file of version 1 or 2.

    One real reference impedance is kept. References that differ by port, or are complex, as in an
    HFSS export that is not renormalised, are converted to a common one, and a note says which.

    Parameters
    ----------
    source : path or bytes
        The file.
    name : str, optional
        What messages call it. Its extension, such as ``.s8p``, is checked against the data.
    frequency : str or float, optional
        Keep only the frequencies that a design at this one needs. By default all are kept.
    bandwidth : float
        The design's whole band, as a fraction of `frequency`.
    impedance : float, optional
        The ports' reference in ohms, for a file that does not state it.

    Returns
    -------
    ImportedNetwork

    Raises
    ------
    InputError
        If the file is no Touchstone file, is cut short, or does not cover the band. If it is not
        renormalised and states no impedances, the error's `arguments` are ``("impedance",)``.

    References
    ----------
    Touchstone File Format Specification, version 2.0, IBIS Open Forum, 2009.

    Examples
    --------
    >>> import nullsector as ns
    >>> network = ns.files.read_network(b"# MHz S RI R 75\n300 0.1 0 0.2 0 0.3 0 0.4 0\n")
    >>> network.impedance, network.s[0].real.tolist()
    (75.0, [[0.1, 0.3], [0.2, 0.4]])
    """
    if impedance is not None:
        impedance = checks.positive(impedance, "The reference impedance")
    member = sources.single(source, name)
    notes: list[str] = []
    with naming(name=member.name):
        limits.within(member.size, MAX_NETWORK_BYTES, "bytes", "export fewer frequencies")
        if not member.head.strip():
            raise InputError("The file is empty, and so not a Touchstone file: export it again.")
        if (found := solver_format(member.head)) and found.holds != "network":
            way_out = "" if found.holds == "near field" else ": give it as the patterns"
            raise InputError(f"This is not a Touchstone file, but {found.title}{way_out}.")
        with member.text() as stream:
            file = touchstone.read(stream.read(), member.name, impedance, notes)
        kept = slice(None)
        if frequency is not None:
            kept = bands.needed(file.frequencies, parse_frequency(frequency), bandwidth, _HOLDER)
        s = file.s[kept]
        references = file.references[kept]
        ohms = _common_reference(references)
        if (references != ohms).any():
            s = _renormalised(s, references, ohms, file.definition)
            notes.append(f"The ports' own reference impedances were converted to {ohms:g} Ω.")
        if (references.real < 1e-3 * np.abs(references)).any():
            notes.append("Some ports' impedances are reactive: their modes are below cut-off.")
        return ImportedNetwork(
            s,
            frequencies=file.frequencies[kept],
            impedance=ohms,
            names=file.names,
            notes=tuple(notes),
        )


def _common_reference(references: Complexes) -> float:
    """The ports' own impedance if they nearly agree on one, as like waveguides do, or else 50 Ω."""
    typical = float(np.median(references.real))
    if (references == typical).all():
        return typical
    centre = references[len(references) // 2]
    typical = float(np.median(centre.real))
    alike = np.abs(centre - typical).max() < _ALIKE * typical
    if alike and abs(typical / _USUAL_OHMS - 1) > _ALIKE:
        return float(f"{typical:.4g}")
    return _USUAL_OHMS


def _renormalised(s: Complexes, references: Complexes, ohms: float, definition: str) -> Complexes:
    """S against `ohms`, from the voltages V and currents I that unit waves into each port make."""
    identity = np.eye(s.shape[-1])
    z = references[:, :, None]
    with np.errstate(all="ignore"):
        scale = {
            "traveling": 1 / np.sqrt(z),
            "pseudo": np.abs(z) / (z * np.sqrt(z.real)),
            "power": 1 / np.sqrt(z.real),
        }[definition]
        forward = z.conj() if definition == "power" else z
        volts = scale * (forward * identity + z * s)
        amperes = scale * (identity - s)
        incident = volts + ohms * amperes
        reflected = volts - ohms * amperes
        try:
            return np.asarray(np.linalg.solve(incident.mT, reflected.mT).mT, dtype=np.complex128)
        except np.linalg.LinAlgError:
            raise InputError("The matrix is not passive: it has a negative resistance.") from None
