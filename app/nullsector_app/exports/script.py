"""A script against the library that gives the numbers on screen."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from nullsector.synthesis import Method, Quantiser
from nullsector_app.analysis.compare import Comparison
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.model import make_method, make_quantiser
from nullsector_app.analysis.perturbed import PerturbedResult
from nullsector_app.analysis.place import LayoutResult
from nullsector_app.analysis.scan import ScanResult, make_cases
from nullsector_app.analysis.sidelobes import SidelobeResult
from nullsector_app.analysis.tolerance.stages import ToleranceResult
from nullsector_app.exports.export import Exportable
from nullsector_app.exports.literals import call, literal, wrapped
from nullsector_app.exports.script_design import design_lines
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.correction import NO_CORRECTION
from nullsector_app.settings.scan import Over
from nullsector_app.settings.sidelobes import parse_line_look
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax import parse_direction


def script_file(source: Exportable) -> bytes:
    lines = _WRITERS[type(source.result)](source.study, source.result)
    return "\n".join(["import nullsector as ns", "", *lines, ""]).encode()


def has_script(result: object) -> bool:
    """The library steers a design by its look direction alone, and has no settings to vary."""
    if isinstance(result, ScanResult):
        return _only_steers(result.settings, result.over) and result.scan.worst is not None
    if isinstance(result, ToleranceResult) and result.covered is not None:
        return _only_steers(result.settings, result.covered.over)
    return type(result) in _WRITERS


def _only_steers(settings: DesignSettings, over: Over) -> bool:
    """A main lobe that is given as an angle has another width at each beam."""
    return over.steers and not re.search("deg|°", settings.main_lobe or "", re.IGNORECASE)


def _looks(settings: DesignSettings, over: Over, indices: Iterable[int]) -> str:
    looks = [parse_direction(over.points[index].text, facing=settings.facing) for index in indices]
    if any(look.behind for look in looks):
        return wrapped(f"looks = {literal(looks)}")
    return wrapped(f"looks = {[(look.u, look.v) for look in looks]}")


def _weights(
    settings: DesignSettings, method: Method, quantiser: Quantiser | None
) -> Iterator[str]:
    yield wrapped(f"method = {literal(method)}")
    bits = "" if quantiser is None else f", quantiser={literal(quantiser)}"
    if settings.correction == NO_CORRECTION:
        yield f"weights = ns.synthesize(design, method{bits}).weights"
        return
    yield f"solution = ns.synthesize(design, method{bits}, {_sampling(settings)})"
    yield "# The solution's design knows how each build finds its own weights."
    yield "design = solution.design"
    yield "weights = solution.weights"


def _sampling(settings: DesignSettings) -> str:
    return f"samples={settings.samples}, seed={settings.errors_seed}"


def _cut(settings: DesignSettings) -> str:
    azimuth = "" if settings.cut is None else f", azimuth_deg={settings.cut_deg!r}"
    return f"cut = ns.beam_cut(design{azimuth})"


def _design_script(_: Study, result: DesignResult) -> Iterator[str]:
    settings = result.settings
    yield from design_lines(settings, result.design)
    yield from _weights(settings, result.method, result.quantiser)
    yield ""
    yield "# Curves lie on cut.coordinates. Each result has .power and .variance."
    yield _cut(settings)
    yield "exact = ns.moments(design, weights, cut)"
    yield f"simulated = ns.simulate(design, weights, cut, {_sampling(settings)})"
    yield ""
    yield "metrics = ns.measure(design, weights, cut=cut)"
    yield 'print("Sector level, dB:", metrics.sector_power_db)'
    yield 'print("Gain loss, dB:", metrics.gain_loss_db)'
    yield 'print("Peak sidelobe, dB:", metrics.peak_sidelobe_db)'
    yield 'print("Beamwidth, degrees:", metrics.beamwidth_deg)'


def _comparison_script(study: Study, result: Comparison) -> Iterator[str]:
    settings = study.design.in_force()
    yield from design_lines(settings, result.design)
    yield _cut(settings)
    yield "methods = ["
    yield from (wrapped(f"    {literal(method)},") for method in result.methods)
    yield "]"
    options = f"quantiser={literal(make_quantiser(settings))}"
    if result.sampled_builds is not None:
        options += f", samples={result.sampled_builds}, seed={settings.errors_seed}"
    yield f"entries = ns.compare_methods(design, methods, {options})"
    yield "for entry in entries:"
    yield "    if entry.solution is not None:"
    yield "        metrics = ns.measure(entry.solution.design, entry.solution.weights, cut=cut)"
    yield "        print(entry.method.label, metrics.sector_power_db, metrics.gain_loss_db)"


def _tolerance_script(_: Study, result: ToleranceResult) -> Iterator[str]:
    settings = result.settings
    quantiser = make_quantiser(settings)
    yield from design_lines(settings, result.design)
    yield from _weights(settings, make_method(settings, result.achieved.requirement), quantiser)
    yield ""
    yield f"requirement = {literal(result.achieved.requirement)}"
    yield f"sampling = dict({_sampling(settings)})"
    bits = f"quantiser={literal(quantiser)}"
    if (covered := result.covered) is None:
        yield 'print("Yield:", ns.estimate_yield(design, weights, requirement, **sampling).share)'
    else:
        yield _looks(result.settings, covered.over, covered.solved)
        yield f"found = ns.scan(design, looks, requirement, method, {bits}, **sampling)"
        yield 'print("Yield:", found.share)'
        bits += ", looks=looks"
    yield f"largest = ns.max_delta(design, requirement, method, {bits}, **sampling)"
    yield 'print("Largest delta:", largest.delta)'


def _scan_script(study: Study, result: ScanResult) -> Iterator[str]:
    cases = result.scan.cases
    made = make_cases(study.in_force("design", "tolerance"), result.over)
    setup = made[cases.index(result.scan.worst)].setup()
    yield from design_lines(result.settings, setup.design)
    yield wrapped(f"method = {literal(setup.method)}")
    yield f"requirement = {literal(setup.requirement)}"
    yield _looks(result.settings, result.over, range(len(cases)))
    yield f"sampling = dict(samples={result.settings.samples}, seed={setup.seed})"
    bits = f"quantiser={literal(setup.quantiser)}"
    yield f"found = ns.scan(design, looks, requirement, method, {bits}, **sampling)"
    yield 'print("Yield at every beam:", found.share)'
    yield 'print("Worst beam:", found.worst.look)'


def _layout_script(study: Study, result: LayoutResult) -> Iterator[str]:
    settings = study.design.in_force()
    search = dict(result.search)
    yield from design_lines(settings, search.pop("design"))
    yield "found = ns.place("
    yield "    design,"
    yield from (wrapped(f"    {name}={literal(value)},") for name, value in search.items())
    yield ")"
    yield 'print("Peak sidelobe, dB:", found.sidelobe_db)'
    yield 'print("Positions, in wavelengths:", found.layout.positions)'


def _sidelobe_script(_: Study, result: SidelobeResult) -> Iterator[str]:
    settings = result.settings
    look = parse_line_look(settings.look)
    array = call(
        "RandomArray", settings.elements, settings.aperture, look=look, start=settings.start
    )
    options = (
        f"probability={settings.probability}, samples={settings.samples}, seed={settings.seed}"
    )
    yield f"array = {array}"
    yield f"levels = ns.sidelobe_study(array, {options}).levels"
    yield 'print("Simulated, dB:", levels.simulated_db)'
    yield 'print("Eq. 9, dB:", levels.nonstationary_db)'
    yield 'print("Eq. 8, dB:", levels.stationary_db)'
    yield 'print("Steinberg, dB:", levels.steinberg_db)'


def _perturbed_script(_: Study, result: PerturbedResult) -> Iterator[str]:
    settings = result.settings
    shape = {"ends": settings.ends, "spread": settings.spread}
    yield f"array = {call('PerturbedArray', settings.elements, settings.pdf, **shape)}"
    options = f"samples={settings.samples}, seed={settings.seed}"
    yield f"figures = ns.perturbed_study(array, {options}).figures"
    yield 'print("Single arrays, dB:", figures.single_array.psl_db)'
    yield 'print("Mean power, dB:", figures.mean_power.psl_db)'
    yield 'print("Coherent average, dB:", figures.coherent.psl_db)'


_WRITERS: dict[type, Callable[[Study, Any], Iterator[str]]] = {
    DesignResult: _design_script,
    Comparison: _comparison_script,
    ToleranceResult: _tolerance_script,
    ScanResult: _scan_script,
    LayoutResult: _layout_script,
    SidelobeResult: _sidelobe_script,
    PerturbedResult: _perturbed_script,
}
