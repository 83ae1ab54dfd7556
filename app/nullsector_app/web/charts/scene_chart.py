"""A scene for the page's own canvas, which paints it only while it is in sight."""

from base64 import b64encode
from typing import Any

from nullsector._common.arrays import Floats
from nullsector.plots.description import Plot
from nullsector.plots.scene import Mark
from nullsector_app.web.components import STATIC, Component, as_json


class SceneChart(Component):
    _esm = STATIC / "scene.js"


def scene_content(plot: Plot) -> str:
    scene = plot.scene
    assert scene is not None
    content = {
        "key": plot.key,
        "title": plot.title,
        "description": scene.description,
        "ranges": [plot.x_range, plot.y_range],
        "camera": scene.camera and vars(scene.camera),
        "scale": plot.scale and {**vars(plot.scale), "colours": scene.palette},
        "dotRadius": scene.dot_radius,
        "clicks": plot.clicks,
        "dragScale": plot.clicks and scene.drag_scale,
        "toggles": [vars(toggle) for toggle in scene.toggles],
        "texts": [vars(text) for text in scene.texts],
        "marks": [_mark(mark) for mark in scene.marks],
    }
    return as_json(content)


def _mark(mark: Mark) -> dict[str, Any]:
    return {
        "label": mark.label,
        "shape": mark.shape,
        "colour": mark.colour,
        "columns": mark.points.shape[-2],
        "points": _packed(mark.points),
        "values": _packed(mark.values),
        "sizes": _packed(mark.sizes),
        "readings": [[each.name, _packed(each.values), each.unit] for each in mark.readings],
    }


def _packed(values: Floats | None) -> str | None:
    return None if values is None else b64encode(values.astype("<f4").tobytes()).decode()
