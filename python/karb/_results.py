"""What runs, studies and fits return."""

from __future__ import annotations

import html
import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Table = dict[str, NDArray[Any]]


def _by_column(rows: list[dict[str, Any]]) -> Table:
    """A value that does not apply is NaN."""
    # The command needs no NumPy, and starts sooner without.
    import numpy

    names = rows[0] if rows else []
    return {name: numpy.array([numpy.nan if row[name] is None else row[name] for row in rows]) for name in names}


@dataclass(frozen=True)
class Progress:
    """How far a run has come: the step just finished, and a rough share of the work and time to its end."""

    step: int
    a_mm: float
    cycles: float | None
    share: float
    seconds_left: float | None


class _Shown:
    """Prints as the command line prints it."""

    def __init__(self, text: str, markup: str | None = None) -> None:
        self._text, self._markup = text, markup or f"<pre>{html.escape(text)}</pre>"

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._markup


class Results(_Shown):
    """All that a run found, in SI.

    `summary` is `summary.json`. `steps`, `front` and the other tables are the CSV files of those names, as NumPy arrays
    by column; one that does not apply is empty.
    """

    def __init__(self, answer: dict[str, Any], folder: Path | None) -> None:
        super().__init__(answer["text"], answer["html"])
        found = json.loads(answer["results"])
        self.folder = folder
        self.summary: dict[str, Any] = found["summary"]
        self.steps = _by_column(found["steps"])
        self.front = _by_column(found["front"])
        self.root = _by_column(found["root"])
        self.reactions = _by_column(found["reactions"])
        self.growth = _by_column(found["growth"])
        self.opening = _by_column(found["opening"])
        self.load_curve = _by_column(found["load_curve"])
        self.cycle = _by_column(found["cycle"])

    @property
    def fields(self) -> list[Path]:
        """The `.vtu` file of each step, as for `pyvista.read(results.fields[-1])`."""
        if self.folder is None:
            raise ValueError("fields are kept only in a folder; use karb.run(model, folder=...)")
        series = self.folder / "fields.pvd"
        steps = ElementTree.parse(series).iter("DataSet") if series.is_file() else []
        return [self.folder / step.attrib["file"] for step in steps]


@dataclass(frozen=True)
class StudyCase:
    """One case of a study: each key that is swept with its value as text, and its `summary` or else its `error`."""

    settings: dict[str, str]
    folder: Path
    summary: dict[str, Any] | None
    error: str | None


class StudyResults(_Shown):
    """What a study came to: its `cases`, and as a `table` the swept keys and the plain values of their summaries."""

    def __init__(self, answer: dict[str, Any], folder: Path) -> None:
        super().__init__(answer["text"])
        self.folder = folder
        self.cases = [
            StudyCase(dict(case["settings"]), Path(case["folder"]), case["summary"], case["error"])
            for case in answer["cases"]
        ]
        rows = [_row(case) for case in self.cases]
        names = dict.fromkeys(name for row in rows for name in row)
        self.table = _by_column([{name: row.get(name) for name in names} for row in rows])


def _row(case: StudyCase) -> dict[str, Any]:
    summary = case.summary or {}
    values = {**summary, **(summary.get("assessment") or {})}
    numbers = {name: value for name, value in values.items() if isinstance(value, float)}
    settings = {key: _as_number(text) for key, text in case.settings.items()}
    return {**settings, **numbers, "stop_reason": summary.get("stop_reason") or "failed"}


def _as_number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


class FitResults(_Shown):
    """What a fit found. `summary` is its `summary.json`, and `fit` the constants by their model keys."""

    def __init__(self, answer: dict[str, Any]) -> None:
        super().__init__(answer["text"])
        self.summary: dict[str, Any] = answer["results"]
        self.fit: dict[str, Any] = self.summary["fit"]
