"""The errors that users meet. Every layer may raise them."""

from collections.abc import Iterable


class CosimError(Exception):
    """Base of all errors that carry a message meant for the user."""


class InputError(CosimError):
    """Bad input. Each of `problems` names a file or setting, a place in it and a cause."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RunError(CosimError):
    """A run or a solve stopped before its end. A run keeps the days that it finished."""


class SolverError(RunError):
    """A solver failed. `model_mps` holds the model in MPS format, where there is one."""

    def __init__(self, message: str, model_mps: str | None = None) -> None:
        super().__init__(message)
        self.model_mps = model_mps
