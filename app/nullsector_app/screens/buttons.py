"""The buttons that stand among the screens' controls."""

from nullsector.model.bounds import Allowed
from nullsector_app.screens.screen import Button
from nullsector_app.settings.design.array import RANDOM


def _next_seed(seed: int) -> int:
    return 0 if seed == Allowed.SEED.high else seed + 1


NEW_LAYOUT = Button(
    "New layout",
    "Draw other nominal positions.",
    lambda study: {"seed": _next_seed(study.design.seed)},
    lambda study: RANDOM.holds(study.design),
)
NEW_SAMPLES = Button(
    "New samples",
    "Draw other errors for the same layout.",
    lambda study: {"sample_seed": _next_seed(study.design.errors_seed)},
)
PIN = Button("Pin", "Keep the present curves as a ghost, to compare a what-if with.")


def new_samples(seed_key: str) -> Button:
    return Button(
        "New samples",
        "Draw other arrays.",
        lambda study: {seed_key: _next_seed(study.get(seed_key))},
    )
