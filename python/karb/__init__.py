"""Finite-element fatigue and fracture of notched metal parts.

    model = karb.Model.open("beam.toml")
    results = karb.run(model.set("load.ratio", -1))
    results.summary["life_cycles"]
    results.steps["delta_j_mpa_m"]

Keys and columns are those of the model file and the result files, and name their units.
"""

from ._errors import AnalysisError, Error, InputError, KarbWarning, WriteError
from ._model import Model
from ._native import VERSION
from ._results import FitResults, Progress, Results, StudyCase, StudyResults
from ._tasks import fit, run, study

__version__ = VERSION
__all__ = [
    "AnalysisError",
    "Error",
    "FitResults",
    "InputError",
    "KarbWarning",
    "Model",
    "Progress",
    "Results",
    "StudyCase",
    "StudyResults",
    "WriteError",
    "fit",
    "run",
    "study",
]
