"""Previews of far fields and S-matrices: how they would be fitted to the array."""

from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import cast

from nullsector._common import limits
from nullsector._common.progress import Progress, stage
from nullsector.exceptions import InputError, NullsectorError
from nullsector.files._solver_data import sources
from nullsector.files._solver_data.frequencies import describe, needed
from nullsector.files._solver_data.pattern_files import named_frequency
from nullsector.files._solver_data.sources import Member
from nullsector.files.far_fields import read_patterns
from nullsector.files.imported_patterns import ImportedPatterns
from nullsector.files.networks import MAX_NETWORK_BYTES
from nullsector.files.solver_formats import solver_format
from nullsector.units import parse_frequency
from nullsector_app.analysis import antennas, reading
from nullsector_app.analysis.preview import fitting
from nullsector_app.analysis.preview.plan import defaults
from nullsector_app.analysis.preview.request import Preview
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
    with ExitStack() as stack:
        networks, others = _networks_and_others(found, stack)
        given = _far_fields(found, others or networks, stage(progress, 0, 0.9))
        found.given = given
        if len(networks) == 1 and len(given.imported) == 1:
            found.network = _read_network(found, networks[0])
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
    with ExitStack() as stack:
        networks, others = _networks_and_others(found, stack)
        members = networks or others
        if len(members) != 1:
            raise InputError("An S-matrix is one Touchstone file: choose it alone.")
        given = _read_network(found, members[0])
    found.given = given
    if networks and others:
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


def holds(member: Member) -> str | None:
    """What a solver's file holds, or None for any other file."""
    found = solver_format(member.head, member.name)
    return None if found is None else found.holds


def _networks_and_others(found: Preview, stack: ExitStack) -> tuple[list[Member], list[Member]]:
    members = sources.members(found.request.files, stack)
    networks = [member for member in members if holds(member) == "network"]
    return networks, [member for member in members if member not in networks]


def _read_network(found: Preview, member: Member) -> GivenNetwork:
    limits.within(member.size, MAX_NETWORK_BYTES, "bytes", "export fewer frequencies")
    with member.text() as stream:
        data = stream.read()
    return reading.given_network(data, member.name, _typed_impedance(found))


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
        fitting.welcome_new_layout(found)
    fitting.finish(found, progress)


def _pair_ports(found: Preview, given: GivenNetwork) -> None:
    assert found.layout is not None
    read = given.imported
    names = read.names or [f"Port {number}" for number in range(1, len(read) + 1)]
    found.pairing = tuple((names[port],) for port in read.port_order(found.layout))
    found.warnings += read.warnings(frequency=found.plan.after.frequency)


def _far_fields(found: Preview, members: list[Member], progress: Progress | None) -> GivenFarFields:
    """Files are read once, at all their frequencies, unless they cannot be read without one."""
    request = found.request
    settings = found.plan.after
    limit = request.max_bytes and _UNPACKED_PER_UPLOADED * request.max_bytes
    # The reader takes members too, though its public signature does not name them.
    read = partial(
        read_patterns, cast(sources.Sources, members), progress=progress, max_bytes=limit
    )
    frequency = None if settings.frequency is None else parse_frequency(settings.frequency)
    bandwidth = settings.fractional_bandwidth
    # One file that came with an S-matrix goes by its own name.
    is_named_alone = len(members) == 1 and len(request.files) > 1
    source = members[0].name if is_named_alone else request.name

    def read_at_frequency() -> GivenFarFields:
        return GivenFarFields(read(frequency=frequency, bandwidth=bandwidth), source=source)

    if (whole := request.already_read) is None:
        try:
            whole = GivenFarFields(read(), source=source)
        except NullsectorError as error:
            if frequency is None or "frequency" not in error.arguments:
                raise
            return read_at_frequency()
    found.given = found.already_read = whole
    held = whole.imported
    if held.frequencies is None:
        return whole
    # CST puts the frequency in the file's name with no unit, and the design's may show another.
    if any(named_frequency(name, frequency) != named_frequency(name, None) for name in held.files):
        return read_at_frequency()
    if frequency is None or len(held.frequencies) == 1 or whole.nbytes <= _ALL_FREQUENCIES_BYTES:
        return whole
    return GivenFarFields(_band_only(held, frequency, bandwidth), source=source)


def _band_only(whole: ImportedPatterns, frequency: float, bandwidth: float) -> ImportedPatterns:
    held = whole.frequencies
    assert held is not None
    kept = needed(held, frequency, bandwidth, "The patterns hold")
    return replace(
        whole,
        e_theta=whole.e_theta[kept].copy(),
        e_phi=whole.e_phi[kept].copy(),
        frequencies=held[kept],
        notes=(*whole.notes, f"The files hold {describe(held)}. Kept: {describe(held[kept])}."),
    )
