"""The words and numbers of a display, in the form that the Readout component draws."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from nullsector_app.settings.study import Study
from nullsector_app.views.display import Display, Offer, Table
from nullsector_app.web.page.problems import Problem


class Readouts:
    """The content of one update. `offers` maps each button's id to what a click on it does."""

    def __init__(self) -> None:
        self.offers: dict[str, Offer] = {}

    def summary(self, display: Display) -> dict[str, Any]:
        return {
            "figures": [
                vars(figure) | {"offer": figure.offer and self._offer(figure.offer)}
                for figure in display.figures
            ],
            "sentence": display.sentence,
            "offers": [self._offer(offer) for offer in display.offers],
            "warnings": display.warnings,
            "bars": [asdict(bar) for bar in display.bars],
            **self.tables(display.tables),
        }

    def problem(self, problem: Problem, study: Study, *, stale: bool) -> dict[str, Any]:
        """Each button sends a `message`, or `shows` a control, or is an offer."""
        buttons = [self._offer(offer) for offer in problem.remedies]
        for key in problem.keys:
            name = study.declaration(key).label.partition(",")[0]
            buttons.append({"label": f"Go to {name}", "shows": key})
        if problem.can_undo:
            buttons.append({"label": "Undo", "message": {"work": "undo"}})
        if problem.is_stopped:
            buttons.append({"label": "Run it again", "message": {"again": True}})
        buttons += map(self._offer, problem.retreats)
        return {"text": problem.text, "buttons": buttons, "stale": stale}

    def tables(self, tables: Sequence[Table]) -> dict[str, Any]:
        return {"tables": [self._table(table) for table in tables]}

    def _table(self, table: Table) -> dict[str, Any]:
        rows = [
            {
                "cells": row.cells,
                "colour": row.colour,
                "offer": row.offer and self._offer(row.offer, row.cells[0]),
            }
            for row in table.rows
        ]
        return {"title": table.title, "header": table.header, "rows": rows}

    def _offer(self, offer: Offer, place: str = "") -> dict[str, Any]:
        key = f"{place}/{offer.label}"
        self.offers[key] = offer
        return {"id": key, "label": offer.label, "reason": offer.reason, "warns": offer.warns}
