"""A client for newton-oracle, the numerical oracle for Newton polytopes.

A direction exposes the face on which it is largest. Every call waits until its job has ended.
"""

from ._client import Client
from ._errors import OracleError, ProblemError
from ._results import Animation, Answer, Constraint, Membership, Polynomial, Polytope
from ._subjects import Hypersurface, Variety

__all__ = [
    "Animation",
    "Answer",
    "Client",
    "Constraint",
    "Hypersurface",
    "Membership",
    "OracleError",
    "Polynomial",
    "Polytope",
    "ProblemError",
    "Variety",
]
