"""The exceptions of the client."""

from typing import Any


class OracleError(Exception):
    """The server cannot be reached, is no newton-oracle, or has had the job cancelled."""


class ProblemError(OracleError):
    """The server has refused a request, or its job has failed.

    `code` is the stable name of the cause. `problem` is the whole document, which may also have
    `pointer`, `line`, `column` and `image_dimension`.
    """

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code: str = problem["code"]
        self.detail: str = problem["detail"]

    def __str__(self) -> str:
        place = self.problem.get("pointer") or self.problem.get("parameter")
        return f"{self.code} at {place}: {self.detail}" if place else f"{self.code}: {self.detail}"
