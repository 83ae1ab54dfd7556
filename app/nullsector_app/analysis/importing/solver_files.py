"""Previews of far fields and S-matrices: how they would be fitted to the array."""

from typing import Any

from nullsector._common.progress import Progress, stage
from nullsector.exceptions import InputError, NullsectorError
from nullsector.files.unknown_files import UnknownFiles
from nullsector.units import parse_frequency
from nullsector_app.analysis.importing import fitting, reading
from nullsector_app.analysis.importing.plan import defaults
from nullsector_app.analysis.importing.request import Preview
from nullsector_app.analysis.model import antennas
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import GivenFarFields, GivenNetwork

# Up to this size every frequency is kept, so that the design can still be retuned.
_ALL_FREQUENCIES_BYTES = 30_000_000
# Tables of fields shrink about fourfold in a zip.
_UNPACKED_PER_UPLOADED = 4
_COUNTED_TWICE = "A pattern for each element holds the coupling, which would be counted twice."
_STATED = "The files state it."


def patterns(found: Preview, progress: Progress) -> None:
    """One pattern for all elements may come with the array's S-matrix."""
    fitting.take_typed(found)
    with UnknownFiles(found.request.files) as files:
        networks = files.networks
        found.guesses_frequency = files.names_a_bare_frequency
        given = _far_fields(found, files, stage(progress, 0, 0.9))
        found.given = given
        if len(networks) == 1 and len(given.imported) == 1:
            found.network = _read_network(found, files)
        elif networks:
            why = _COUNTED_TWICE if len(given.imported) > 1 else "Import one of them by itself."
            names = " and ".join(member.name for member in networks[:3])
            found.warnings += (f"Left out: {names}. {why}",)
    progress(0.9)
    if found.network is not None:
        found.change(antennas.network_changes(found.network))
    choices = found.request.choices
    changes = antennas.pattern_changes(given, use_layout=not choices.get("array"))
    found.change(changes | {"pattern_phase": choices.get("pattern_phase") or "auto"})
    found.change(antennas.frequency_change(given.imported.frequency), _STATED)
    if len(given.imported) > 1:
        found.change(defaults("coupling"), _COUNTED_TWICE)
    _fit(found, len((found.network or given).imported), stage(progress, 0.9, 1))
    assert found.layout is not None
    pairing = antennas.pairing(found.plan.after, found.layout)
    found.pairing = tuple(zip(pairing.names, pairing.files, strict=True))
    found.notes += pairing.notes
    found.warnings += pairing.warnings
    if found.network is not None:
        _pair_ports(found, found.network)


def network(found: Preview, progress: Progress) -> None:
    with UnknownFiles(found.request.files) as files:
        given = _read_network(found, files)
    found.given = given
    others = files.others
    if files.networks and others:
        names = " and ".join(member.name for member in others[:3]) + "…" * (len(others) > 3)
        found.warnings += (f"Only the S-matrix is read. Import separately: {names}",)
    fitting.take_typed(found)
    found.change(antennas.network_changes(given))
    found.change(antennas.frequency_change(given.imported.frequency), _STATED)
    earlier = found.plan.after.patterns
    if earlier is not None and len(earlier.imported) > 1:
        found.change(defaults("element"), _COUNTED_TWICE)
    _fit(found, len(given.imported), progress)
    _pair_ports(found, given)


def _read_network(found: Preview, files: UnknownFiles) -> GivenNetwork:
    data, name = files.network_file()
    return reading.given_network(data, name, _typed_impedance(found))


def _typed_impedance(found: Preview) -> float | None:
    """The answer for a file that does not state its reference. Bad text is asked about again."""
    if not (text := found.request.choices.get("impedance", "").strip()):
        return None
    kind = DesignSettings.declarations()["port_impedance"].kind
    try:
        ohms: float | None = kind.coerce(text, "The ports' impedance")
    except InputError as error:
        raise InputError(str(error), arguments=["impedance"]) from None
    return ohms


def _fit(found: Preview, ports: int, progress: Progress | None) -> None:
    if found.plan.after.is_sound:
        found.change(defaults("speed"), "These files are for radio waves.")
    fitting.take_array_choice(found, ports)
    if "layout" in found.plan.changes:
        fitting.adapt_to_new_layout(found)
    fitting.finish(found, progress)


def _pair_ports(found: Preview, given: GivenNetwork) -> None:
    assert found.layout is not None
    read = given.imported
    names = read.names or [f"Port {number}" for number in range(1, len(read) + 1)]
    found.pairing = tuple((names[port],) for port in read.port_order(found.layout))
    found.warnings += read.warnings(frequency=found.plan.after.frequency)


def _far_fields(found: Preview, files: UnknownFiles, progress: Progress | None) -> GivenFarFields:
    """Files are read once, at all their frequencies, unless they cannot be read without one."""
    request = found.request
    settings = found.plan.after
    limit = request.max_bytes and _UNPACKED_PER_UPLOADED * request.max_bytes
    options: dict[str, Any] = {"progress": progress, "max_bytes": limit}
    members = files.pattern_files
    frequency = None if settings.frequency is None else parse_frequency(settings.frequency)
    bandwidth = settings.fractional_bandwidth
    # One file that came with an S-matrix goes by its own name.
    is_named_alone = len(members) == 1 and len(request.files) > 1
    source = members[0].name if is_named_alone else request.name

    if (whole := request.already_read) is None:
        try:
            whole = GivenFarFields(files.read_patterns(**options), source=source)
        except NullsectorError as error:
            if frequency is None or "frequency" not in error.arguments:
                raise
            read = files.read_patterns(frequency=frequency, bandwidth=bandwidth, **options)
            return GivenFarFields(read, source=source)
    found.given = found.already_read = whole
    is_large = whole.nbytes > _ALL_FREQUENCIES_BYTES
    kept = files.for_design(whole.imported, frequency, bandwidth, trim=is_large, **options)
    return whole if kept is whole.imported else GivenFarFields(kept, source=source)
