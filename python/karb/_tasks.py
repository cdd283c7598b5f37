"""Runs, studies and fits. Each lets other threads run meanwhile, and ends with KeyboardInterrupt on Ctrl-C."""

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Literal

from . import _native, _program
from ._errors import KarbWarning
from ._model import Model
from ._results import FitResults, Progress, Results, StudyResults

_Path = str | os.PathLike[str]


def run(
    model: Model,
    folder: _Path | None = None,
    *,
    overwrite: bool = False,
    resume: bool = False,
    converge: bool = False,
    threads: int = 0,
    progress: Callable[[Progress], object] | bool = False,
) -> Results:
    """Solve a model, as `karb run` does. Nothing is written unless there is a `folder`.

    `progress` is called after each step, and an exception in it ends the run; True prints a line instead.
    `threads` is 0 for one on each core.
    """
    path = _absolute(folder)
    options = {"folder": path, "overwrite": overwrite, "resume": resume, "converge": converge, "threads": threads}
    report = _print_step if progress is True else progress
    listener = (lambda news: report(Progress(**json.loads(news)))) if callable(report) else None
    try:
        results = Results(json.loads(_native.run(_native_of(model), options, listener)), path)
    except KeyboardInterrupt as interrupt:
        if path is not None:
            interrupt.args = (f"what is done is kept in {path}; to carry on, run again with resume=True",)
        raise
    _warn(results.summary["warnings"])
    return results


def study(
    model: Model, folder: _Path, *, threads: int = 0, progress: Callable[[str], object] | bool = False
) -> StudyResults:
    """Run the cases of a model's [study] that the folder lacks, as `karb study` does.

    A case that fails raises nothing: it warns, and holds its error. `progress` hears each piece of news.
    """
    path = Path(folder).absolute()
    options = {"folder": path, "program": _program.find(), "threads": threads}
    report = _print if progress is True else progress
    listener = (lambda news: report(json.loads(news))) if callable(report) else None
    results = StudyResults(json.loads(_native.study(_native_of(model), options, listener)), path)
    for number, case in enumerate(results.cases, 1):
        _warn(f"case {number}: {remark}" for remark in (case.summary["warnings"] if case.summary else [case.error]))
    return results


def fit(
    data: _Path,
    law: str,
    model: Model | None = None,
    *,
    folder: _Path | None = None,
    overwrite: bool = False,
    sheet: str | int | None = None,
    method: Literal["secant", "polynomial"] = "secant",
    run_outs: bool = False,
    min: float | None = None,
    max: float | None = None,
    columns: Mapping[str, str | int] = {},
    units: Mapping[str, str] = {},
    scales: Mapping[str, float] = {},
) -> FitResults:
    """Fit a law to a file of test data. The options are those of `karb fit`; the last three go by role."""
    if method not in ("secant", "polynomial"):
        raise ValueError(f"there is no method {method!r}; use 'secant' or 'polynomial'")
    options = {
        "data": data,
        "law": law,
        "folder": _absolute(folder),
        "overwrite": overwrite,
        "sheet": None if sheet is None else str(sheet),
        "is_polynomial": method == "polynomial",
        "run_outs": run_outs,
        "min": min,
        "max": max,
        "columns": {role: str(column) for role, column in columns.items()},
        "units": dict(units),
        "scales": dict(scales),
    }
    results = FitResults(json.loads(_native.fit(None if model is None else _native_of(model), options)))
    _warn(results.summary["warnings"])
    return results


def _native_of(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"a karb.Model is needed, not {type(model).__name__}; see karb.Model.open")
    return model._native


def _absolute(folder: _Path | None) -> Path | None:
    return None if folder is None else Path(folder).absolute()


def _warn(remarks: Iterable[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, KarbWarning, stacklevel=3)


def _print(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _print_step(at: Progress) -> None:
    cycles = "" if at.cycles is None else f", {at.cycles:.0f} cycles"
    left = "" if at.seconds_left is None else f", about {at.seconds_left:.0f} s left"
    _print(f"step {at.step}, a = {at.a_mm:.4g} mm{cycles}{left}")
