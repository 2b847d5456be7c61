"""What the exact check is told about a case, besides the formulation itself."""

from dataclasses import dataclass

from solver.problem import Case, Plan, Prices


@dataclass(frozen=True)
class Proof:
    """A case, with a plan that its prices prove optimal."""

    case: Case
    plan: Plan
    prices: Prices


@dataclass(frozen=True)
class Request:
    proof: Proof
    has_best_plan: bool
    """Whether the checker found the solver's answer to be an optimal plan."""
    has_false_claim: bool = False
    """Whether the checker refuted something that the model claimed of its plan."""
    formulation_only: bool = False
    """Whether the ruling alone is on trial, so that it must not wait for a cause."""
    work: float = 1
    """How many times its usual bound on work z3 has for each question."""
    is_hurried: bool = False
    """Whether to stop after the quick steps, which find most faults, and leave it undecided."""
