"""A report in one HTML file, which asks nothing of any server."""

from base64 import b64encode
from pathlib import Path

from nullsector_app.analysis.scan import ScanResult
from nullsector_app.exports.export import Exportable
from nullsector_app.exports.pictures import picture, plot_rows
from nullsector_app.exports.slider import slider
from nullsector_app.screens import SCREENS
from nullsector_app.settings.kinds import Choice, Kind
from nullsector_app.settings.study import Study, keys_read, scanned_key
from nullsector_app.settings.view import TABS
from nullsector_app.views.direction_meanings import found_beam

_TEMPLATE = Path(__file__).with_name("report.html")


def report_file(source: Exportable) -> bytes:
    # These take a twentieth of a second to import, and most runs write no report.
    from importlib.metadata import version

    from jinja2 import Environment

    study = source.study
    display = source.display
    pictures = [
        (", ".join(plot.title for plot in row), b64encode(picture(row, "svg")).decode())
        for row in plot_rows(display.plots)
    ]
    layout = (
        study.design.in_force().layout if "design" in SCREENS[study.view.tab].sections else None
    )
    template = Environment(autoescape=True).from_string(_TEMPLATE.read_text(encoding="utf-8"))
    return template.render(
        title=TABS[study.view.tab],
        version=version("nullsector"),
        display=display,
        pictures=pictures,
        slider=slider(source.result, study) if isinstance(source.result, ScanResult) else None,
        settings=_settings(study),
        frame=layout and layout.frame_note,
    ).encode(errors="replace")


def _settings(study: Study) -> list[tuple[str, str]]:
    """Every setting that had a say in the result."""
    tab = study.view.tab
    rows = []
    for key in (key for section in SCREENS[tab].sections for key in keys_read(tab, section)):
        kind, value, applies = study.in_use(key)
        if key == "scan.over" and scanned_key(study) is not None:
            rows.append((study.declaration(key).label, study.scan.cases(study.design).summary))
        elif key in ("scan.over", scanned_key(study)):
            continue
        elif key == "look" and study.design.finds_beam:
            rows.append((study.declaration(key).label, found_beam(study.design.in_force())))
        elif applies:
            rows.append((study.declaration(key).label, _shown(kind, value)))
    return [(label, text) for label, text in rows if text]


def _shown(kind: Kind, value: object) -> str:
    if isinstance(kind, Choice):
        return kind.options[str(value)]
    # Imported data is named, not spelled out.
    return str(
        getattr(value, "source", None) or kind.text(value) or getattr(kind, "blank", "") or ""
    )
