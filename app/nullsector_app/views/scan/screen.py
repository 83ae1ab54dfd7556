"""The Scan screen's sentence, cards, warnings and table."""

from collections.abc import Iterator

import numpy as np

from nullsector.plots.description import Colour
from nullsector.plots.wording import prose
from nullsector.studies.scan.results import badness
from nullsector_app.analysis.levels import holds_beam
from nullsector_app.analysis.scan import ScanResult
from nullsector_app.settings.scan import USUAL_ON_A_LINE, USUAL_ON_A_PLANE
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.cautions import STEER_BY_DELAY
from nullsector_app.views.display import Display, Figure, Offer, Row, Table
from nullsector_app.views.masks import back_off_sentence
from nullsector_app.views.scan.failures import fails, failures_table
from nullsector_app.views.scan.grating_lobes import grating_entries, has_grating_lobe
from nullsector_app.views.scan.names import case_name, noun, opening, zones
from nullsector_app.views.scan.plots import plots
from nullsector_app.views.scan.quantities import Quantity, quantities
from nullsector_app.views.wording import counted, listed, percent, share_beside

_MOST_ROWS = 50


def present_scan(result: ScanResult, view: ViewSettings) -> Display:
    found = quantities(result.scan)
    shown = _shown(result)
    return Display(
        sentence=sentence(result),
        figures=(
            *_yields(result),
            *_worst(result, found),
            *_extremes(result, found),
            *_grating_lobe(result),
        ),
        offers=(*_offers(result), *_delay_offer(result)),
        warnings=tuple(map(prose, scan_warnings(result))),
        plots=plots(result, view),
        details=(*failures_table(result, shown), _table(result, found, shown)),
        hints=_hints(result),
    )


def _hints(result: ScanResult) -> dict[str, str]:
    """An empty box stands for the usual beams, which its line of help then names."""
    if result.over.text not in (USUAL_ON_A_LINE, USUAL_ON_A_PLANE):
        return {}
    others = "as look=az=-40:40:10,el=0:20:10, " if result.settings.is_planar else ""
    what_if = "any numeric setting, as delta=0:0.4:0.05"
    return {"scan.over": f"Now {result.over.text}. Type other beams, {others}or {what_if}."}


def sentence(result: ScanResult) -> str:
    return " ".join((*_verdict(result), *_back_off(result), *_landmarks(result), *_squint(result)))


def _share(result: ScanResult, share: float) -> str:
    return share_beside(share, result.requirement.probability)


def _verdict(result: ScanResult) -> Iterator[str]:
    scan = result.scan
    over = result.over
    count = len(scan.cases)
    refused = [case for case in scan.cases if case.refused]
    every = f"all {counted(count, noun(over))}" if count > 1 else f"the one {noun(over)}"
    if not result.is_finished:
        yield f"So far, {count:,} of {counted(len(over.points), noun(over))} are done."
    if not over.steers and scan.solved_share is not None:
        yield _where_met(result)
    if refused:
        fault = "blind" if all(case.is_blind for case in refused) else "refused"
        where = zones(over, [case.refused is not None for case in scan.cases])
        verb = "is" if len(refused) == 1 else "are"
        yield f"No unit passes {every}, since {len(refused):,} {verb} {fault}: {where}."
        if scan.solved_share is not None:
            others = f"other {count - len(refused):,}" if count - len(refused) > 1 else "other"
            yield f"{_share(result, scan.solved_share)} of built units pass the {others}."
    elif scan.share is not None:
        required = percent(result.requirement.probability, 6)
        # The cases that are still to come can only lower it.
        verdict = "enough for" if scan.met else "short of"
        end = f": {verdict} the {required} required." if result.is_finished or not scan.met else "."
        yield f"{_share(result, scan.share)} of built units pass {every}{end}"
    else:
        yield "There is no yield, since the design has no sector, null or mask to meet."


def _back_off(result: ScanResult) -> Iterator[str]:
    scan = result.scan
    if result.is_finished and result.over.steers and not any(case.refused for case in scan.cases):
        yield from back_off_sentence(
            result.settings, scan.back_off_db, result.requirement.probability
        )


def _where_met(result: ScanResult) -> str:
    """For a scan over a setting: the values at which the required yield is reached."""
    required = result.requirement.probability
    met = [case.excess_db is not None and case.excess_db <= 0 for case in result.scan.cases]
    subject = f"The required {percent(required, 6)}"
    if result.over.key == "tolerance.yield":
        subject = "The required yield"
    if not any(met):
        return f"{subject} is reached in no case."
    return f"{subject} is reached at {zones(result.over, met)}."


def _landmarks(result: ScanResult) -> Iterator[str]:
    cases = result.scan.cases
    over = result.over
    if (worst := result.scan.worst) is None:
        return
    name = case_name(over, cases.index(worst))
    if len(cases) > 1 and worst.share is not None and worst.share < 1:
        alone = _share(result, worst.share)
        yield f"The worst {noun(over)} is at {name}, where {alone} pass."
    if entries := grating_entries(result):
        yield f"A grating lobe has entered by {listed([case_name(over, n) for n in entries[:4]])}."
    elif has_grating_lobe(worst):
        yield f"Every {noun(over)} has a grating lobe."


def _squint(result: ScanResult) -> Iterator[str]:
    losses = quantities(result.scan).get("band_edge")
    if losses is not None and not holds_beam(float(np.nanmax(losses.values))):
        index = int(np.nanargmax(losses.values))
        name = case_name(result.over, index)
        yield f"At {name} the beam falls by {losses.text(index)} at the edge of the band."


def _delay_offer(result: ScanResult) -> Iterator[Offer]:
    if any(_squint(result)) and result.settings.delay != "element":
        reason = "A time delay for each element would follow every beam, and remove its squint."
        yield Offer(STEER_BY_DELAY, {"delay": "element"}, reason)


def _yields(result: ScanResult) -> Iterator[Figure]:
    scan = result.scan
    if scan.share is None:
        return
    label = f"Yield at every {noun(result.over)}"
    refused = sum(case.refused is not None for case in scan.cases)
    if refused:
        yield Figure(label, "0%", f"{counted(refused, noun(result.over))} with no weights")
        label = "Yield at the others"
    if scan.solved_share is not None and scan.interval is not None:
        low, high = (_share(result, end) for end in scan.interval)
        yield Figure(label, _share(result, scan.solved_share), f"{low} to {high}, 95% sure")


def _worst(result: ScanResult, found: dict[str, Quantity]) -> Iterator[Figure]:
    if (worst := result.scan.worst) is None:
        return
    index = result.scan.cases.index(worst)
    note = "it has the highest sidelobe"
    if worst.share is not None:
        note = f"yield {_share(result, worst.share)} alone; margin {found['margin'].text(index)}"
    over = result.over
    yield Figure(f"Worst {noun(over)}", case_name(over, index), note, opening(over, index))


def _extremes(result: ScanResult, found: dict[str, Quantity]) -> Iterator[Figure]:
    for key in ("scan_loss", "band_edge", "sidelobe", "reflection"):
        if key not in found:
            continue
        quantity = found[key]
        index = int(np.nanargmax(quantity.values))
        note = f"at most, at {case_name(result.over, index)}"
        if quantity.text(index) == quantity.text(int(np.nanargmin(quantity.values))):
            note = f"in every {noun(result.over)}"
        if key == "scan_loss" and (gains := found.get("directivity")) is not None:
            ends = (np.nanargmin(gains.values), np.nanargmax(gains.values))
            note += "; directivity " + " to ".join(dict.fromkeys(gains.text(int(n)) for n in ends))
        yield Figure(quantity.label, quantity.text(index), note)


def _grating_lobe(result: ScanResult) -> Iterator[Figure]:
    cases = result.scan.cases
    label = "Grating lobe"
    lobed = sum(map(has_grating_lobe, cases))
    among = f"in {lobed:,} of {counted(len(cases), noun(result.over))}"
    if entries := grating_entries(result):
        names = [case_name(result.over, index) for index in entries[:2]]
        yield Figure(f"{label} from", listed(names), among)
    elif result.scan.worst is not None:
        yield Figure(label, "Always" if lobed else "None", among if lobed else "in visible space")


def _offers(result: ScanResult) -> Iterator[Offer]:
    if result.over.steers and result.scan.solved_share is not None:
        changes = {"scan.over": result.over.text, "view.tab": "tolerance"}
        yield Offer("Tolerance for every beam", changes)


def scan_warnings(result: ScanResult) -> Iterator[str]:
    """Those of the scan, those that every case has, and the worst case's own."""
    scan = result.scan
    over = result.over
    yield from scan.warnings if result.is_finished else ()
    for is_blind in (True, False):
        refused = [n for n, c in enumerate(scan.cases) if c.refused and c.is_blind == is_blind]
        if refused:
            yield f"No weights at {case_name(over, refused[0])}: {scan.cases[refused[0]].refused}"
    if (worst := scan.worst) is None:
        return
    solved = [case for case in scan.cases if case.refused is None]
    common = [text for text in worst.warnings if all(text in case.warnings for case in solved)]
    yield from common
    warned = [case for case in solved if len(case.warnings) > len(common)]
    if warned:
        example = worst if worst in warned else warned[0]
        name = case_name(over, scan.cases.index(example))
        yield f"At {name}: " + " ".join(text for text in example.warnings if text not in common)
    if len(warned) > 1:
        where = zones(over, [case in warned and case is not example for case in scan.cases])
        yield f"There are more warnings at {where}. Open or run one {noun(over)} to read its own."


def _shown(result: ScanResult) -> list[int]:
    """The cases that the tables list: all of them, or the worst of too many."""
    cases = result.scan.cases
    every = list(range(len(cases)))
    if len(cases) <= _MOST_ROWS:
        return every
    solved = [index for index in every if cases[index].refused is None] or every
    return sorted(solved, key=lambda index: badness(cases[index]), reverse=True)[:_MOST_ROWS]


def _table(result: ScanResult, found: dict[str, Quantity], shown: list[int]) -> Table:
    cases = result.scan.cases
    over = result.over
    title = f"Each {noun(over)}"
    if len(cases) > _MOST_ROWS:
        title = f"The {len(shown)} worst {noun(over)}s"

    def row(index: int) -> Row:
        case = cases[index]
        name = case_name(over, index)
        if case.refused:
            return Row((name, prose(case.refused)), Colour.ALERT)
        cells = (name, *(quantity.text(index) for quantity in found.values()))
        return Row(cells, Colour.ALERT if fails(case) else Colour.CONSTRAINED, opening(over, index))

    labels = [quantity.label for quantity in found.values()] or ["", ""]
    return Table(title, (noun(over).capitalize(), *labels), tuple(map(row, shown)))
