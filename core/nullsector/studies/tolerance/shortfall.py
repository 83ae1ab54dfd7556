"""What to say when no δ meets a requirement. A way out is tried before it is advised."""

from dataclasses import replace

from nullsector.model.tolerance import Tolerance
from nullsector.studies.tolerance.budget import Cause
from nullsector.studies.tolerance.error_kinds import ERROR_KINDS, size_of, with_sizes
from nullsector.studies.tolerance.limit_search import LimitSearch
from nullsector.studies.tolerance.trials import Trials


def why_no_delta(search: LimitSearch) -> str:
    """Says what spoils the design even at δ = 0. Raises the refusal if it has no weights at all."""
    trials = search.trials
    in_place = search.scale.at(0.0)
    if refusal := trials.judge(in_place).refusal:
        trials.achieved(search.scale.tolerance)
        return f"No δ meets {trials.goal}. With every element in its place: {refusal}"
    miss = trials.achieved(in_place).excess_db
    cause = trials.budget(in_place).largest
    return (
        f"No δ meets {trials.goal}: with every element in its place they miss it by "
        f"{miss:.{1 if miss >= 0.1 else 3}f} dB. {_way_out(trials, cause)}"
    )


def _way_out(trials: Trials, cause: Cause) -> str:
    if not _fails_without(trials, cause):
        return f"To meet it, ask for less or {cause.remedy}."
    tolerance = trials.design.tolerance
    present = [kind.field for kind in ERROR_KINDS.values() if size_of(tolerance, kind.field)]
    if _passes(trials, with_sizes(tolerance, dict.fromkeys(present, 0.0))):
        way = "lower all the errors together"
    else:
        way = "deal with several causes of the floor at once"
    return f"It is not enough to {cause.remedy}: ask for less, or {way}."


def _fails_without(trials: Trials, cause: Cause) -> bool:
    """Whether the design still fails with this cause gone, and all else as it is.

    The workshop budget holds the rest in the same way, so the two agree. False for a cause that
    lies in the weights themselves, which cannot be taken away.
    """
    tolerance = trials.design.tolerance
    if cause.name in ERROR_KINDS:
        return not _passes(trials, with_sizes(tolerance, {ERROR_KINDS[cause.name].field: 0.0}))
    if cause.name == "quantisation":
        return not _passes(replace(trials.held(tolerance), quantiser=None), tolerance)
    if cause.name == "snapshots" and tolerance.adaptive is not None:
        unlimited = replace(tolerance.adaptive, snapshots=None)
        return not _passes(trials, replace(tolerance, adaptive=unlimited))
    return False


def _passes(trials: Trials, tolerance: Tolerance) -> bool:
    return trials.judge(tolerance, stop_early=True).met
