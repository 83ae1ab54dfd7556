"""Files that were handed over together, sorted by what they hold before any is read in full."""

import zipfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Self, cast

from nullsector._common import limits
from nullsector.exceptions import InputError
from nullsector.files._solver_data.frequencies import kept_note, needed
from nullsector.files._solver_data.pattern_files import has_bare_frequency, named_frequency
from nullsector.files._solver_data.sources import Member, Sources, members, single
from nullsector.files.far_fields import is_far_field_table, read_patterns
from nullsector.files.imported_patterns import ImportedPatterns
from nullsector.files.networks import MAX_NETWORK_BYTES
from nullsector.files.solver_formats import solver_format

_KIND_OF_CONTENT = {"map": "layout", "near field": "patterns"}


class UnknownFiles:
    """Files on the disk, each under the name that its owner knows it by.

    Within a ``with`` block, zips are open, and the files in and beside them are sorted into
    `networks` and `others`.
    """

    def __init__(self, files: Sequence[tuple[str, Path]]) -> None:
        self._files = files
        self._stack = ExitStack()
        self.networks: list[Member] = []
        self.others: list[Member] = []

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            found = members(self._files, stack)
            self.networks = [member for member in found if _holds(member) == "network"]
            self.others = [member for member in found if member not in self.networks]
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def head(self) -> bytes:
        """The start of the first file."""
        name, path = self._files[0]
        return single(path, name).head

    @property
    def evident_kind(self) -> str | None:
        """Which of "layout", "patterns" and "network" the formats show. None for a table."""
        given = [single(path, name) for name, path in self._files]
        held = [_holds(member) for member in given]
        has_zip = any(member.head.startswith(b"PK") for member in given)
        if len(given) > 1:
            is_network = "network" in held and "patterns" not in held and not has_zip
            return "network" if is_network else "patterns"
        if held[0] is not None:
            return _KIND_OF_CONTENT.get(held[0], held[0])
        return "patterns" if has_zip and not _is_zipped_table(*self._files[0]) else None

    @property
    def starts_with_far_field_table(self) -> bool:
        return is_far_field_table(self._files[0][1])

    @property
    def pattern_files(self) -> list[Member]:
        """Where there are only networks, they are offered, so that the refusal names them."""
        return self.others or self.networks

    @property
    def names_a_bare_frequency(self) -> bool:
        """Whether a pattern file's name gives a frequency whose unit must be guessed."""
        return any(has_bare_frequency(member.name) for member in self.pattern_files)

    def network_file(self) -> tuple[bytes, str]:
        """The content and the name of the only S-matrix."""
        found = self.networks or self.others
        if len(found) != 1:
            raise InputError("An S-matrix is one Touchstone file: choose it alone.")
        limits.within(found[0].size, MAX_NETWORK_BYTES, "bytes", "export fewer frequencies")
        with found[0].text() as stream:
            return stream.read(), found[0].name

    def read_patterns(self, **options: Any) -> ImportedPatterns:
        """The options are those of the function `read_patterns`."""
        # The reader takes members too, though its public signature does not name them.
        return read_patterns(cast(Sources, self.pattern_files), **options)

    def for_design(
        self,
        whole: ImportedPatterns,
        frequency: float | None,
        bandwidth: float,
        *,
        trim: bool,
        **options: Any,
    ) -> ImportedPatterns:
        """The patterns that were read with no frequency, as a design at `frequency` needs them.

        With `trim`, only the frequencies that span the band are kept. The options serve if the
        files must be read again.
        """
        if whole.frequencies is None or frequency is None:
            return whole
        # CST puts the frequency in the file's name with no unit, and the design's may show another.
        if any(
            named_frequency(name, frequency) != named_frequency(name, None) for name in whole.files
        ):
            return self.read_patterns(frequency=frequency, bandwidth=bandwidth, **options)
        if trim and len(whole.frequencies) > 1:
            return _band_only(whole, frequency, bandwidth)
        return whole


def _holds(member: Member) -> str | None:
    """What a solver's file holds, or None for any other file."""
    found = solver_format(member.head, member.name)
    return None if found is None else found.holds


def _is_zipped_table(name: str, path: Path) -> bool:
    """Spreadsheets and npz files are zips too."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return not name.lower().endswith(".zip")
    is_spreadsheet = {"[Content_Types].xml", "mimetype"} & set(members)
    return bool(is_spreadsheet) or all(member.endswith(".npy") for member in members)


def _band_only(whole: ImportedPatterns, frequency: float, bandwidth: float) -> ImportedPatterns:
    held = whole.frequencies
    assert held is not None
    kept = needed(held, frequency, bandwidth, "The patterns hold")
    return replace(
        whole,
        e_theta=whole.e_theta[kept].copy(),
        e_phi=whole.e_phi[kept].copy(),
        frequencies=held[kept],
        notes=(*whole.notes, kept_note(held, held[kept])),
    )
