"""What the manual says of lesson files and frames is what the reader takes."""

import re

import numpy as np

from nullsector_app.lessons.reading import read_lessons
from nullsector_app.settings.link import write_link
from nullsector_app.views.plot_names import PLOT_NAMES
from tests.app.displays import shown
from tests.manual import ROOT, files_shown


def test_the_guides_lesson_loads_and_its_answer_is_right():
    text = files_shown(ROOT / "docs/guides/class.md")["week1.toml"]
    [lesson], notes = read_lessons(text.encode(), "week1")
    assert notes == []
    theta = np.linspace(0.001, 10, 100_000)
    phase = np.pi * np.sin(np.radians(theta))
    for step, count in [(lesson.steps[0], 8), (lesson.steps[-1], 32)]:
        power = (np.sin(count * phase / 2) / (count * np.sin(phase / 2))) ** 2
        beamwidth = f"{2 * theta[np.argmax(power < 0.5)]:.3g}°"
        figures = shown(write_link(lesson.study_at(step))).display.figures
        assert beamwidth in lesson.answer
        assert beamwidth in [figure.value for figure in figures]


def test_the_manual_lists_every_plots_name():
    text = (ROOT / "docs/classroom.md").read_text(encoding="utf-8")
    table = text.partition("### Names of plots")[2].partition("\n## ")[0]
    assert set(re.findall("`(.+?)`", table)) == set(PLOT_NAMES)
