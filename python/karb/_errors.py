"""karb's own messages, as exceptions and warnings."""


class Error(Exception):
    """Why there is no result. Fracture, collapse and arrest are results, not errors."""


class InputError(Error, ValueError):
    """A fault in a model, a file or a path: its `problem`, its `place` and its `cure`."""

    def __init__(self, message: str, problem: str, place: str, cure: str) -> None:
        super().__init__(message, problem, place, cure)
        self.problem, self.place, self.cure = problem, place, cure

    def __str__(self) -> str:
        return str(self.args[0])


class AnalysisError(Error, RuntimeError):
    """Meshing or solving failed."""


class WriteError(Error, OSError):
    """A result could not be written."""


class KarbWarning(UserWarning):
    """Something puts a number in doubt."""
