"""A model, ours or a user's, in a form that can be sent to any worker."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.problem import Case
from verify.names import MODULES
from verify.processes.warm import Imports
from verify.user_models.check_process import ON_A_CASE, Allowance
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
    imports: Imports | None = field(default=None, repr=False)
    """What a process of its own is likely to need."""
    file: str = ""
    solver: str = ""
    """For a model that returns a formulation: the solver with its options, if one was chosen."""
    isolated: bool = True
    """Whether it runs in a process of its own."""
    timeout: float | None = None
    """The seconds that it has for a case."""
    allowance: Allowance = ON_A_CASE
    """The time that the exact check of its formulation has for a case, within `timeout`."""
    work: float = 1
    """How many times its usual bound on work z3 has."""
    formulation_only: bool = False
    """Whether a formulation that it returns is on trial by itself, without its solver's answer."""
    in_a_search: bool = False
    """Whether its cases are many that together stand for its formulation."""
    takes: Callable[[Case], bool] = bool
    """Whether it joins in on a case. By default it always does."""

    @property
    def is_built_in(self) -> bool:
        """Any other may hang, crash or meddle."""
        return self.name in MODULES

    @property
    def is_users(self) -> bool:
        """Whether its code is the user's: a file, or a callable."""
        return bool(self.file) or not self.name

    @property
    def patience(self) -> float:
        """The longest that a time limit lets one case take: once to answer, once to be checked."""
        if self.is_built_in:
            return self.timeout or 0
        steps = 4 if self.formulation_only else 2  # It may be built, solved and built again.
        return steps * (self.timeout or 0)

    def seconds_to_solve(self, build_seconds: float) -> float:
        """The time for a solver whose answer is not on trial: a third of what the check has."""
        return min(self.allowance.after(build_seconds) / 3, self.timeout or math.inf)

    def seconds_to_check(self, solve_seconds: float) -> float:
        """The exact check's time for a case that the model took `solve_seconds` on."""
        return min(self.allowance.after(solve_seconds), self.timeout or math.inf)
