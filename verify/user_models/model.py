"""A model, ours or a user's, in a form that can be sent to any worker."""

from collections.abc import Callable
from dataclasses import dataclass, field

from solver.problem import Case
from verify.names import MODULES
from verify.user_models.loading import Function


@dataclass(frozen=True, kw_only=True)
class Model:
    """A Python function from a case to an answer."""

    key: str
    """Its name in results and in JSON."""
    label: str
    """Its name in tables."""
    name: str = ""
    """What chooses it on the command line, if anything can."""
    load: Callable[[], Function] = field(repr=False)
    file: str = ""
    solver: str = ""
    """For a model that returns a formulation: the solver with its options, if one was chosen."""
    isolated: bool = True
    """Whether it runs in a process of its own."""
    timeout: float | None = None
    """The seconds that it has for a case."""
    takes: Callable[[Case], bool] = bool
    """Whether it joins in on a case. By default it always does."""

    @property
    def is_built_in(self) -> bool:
        """Any other may hang, crash or meddle."""
        return self.name in MODULES
