"""What a ruling can be. A fault is data here, and explaining/ puts it into words."""

from dataclasses import dataclass

from verify.formulations.algebra.region import Point
from verify.formulations.linear import Cards
from verify.formulations.ruling.plans import Flaw
from verify.judge.review_data import Ruling, Undecided


@dataclass(frozen=True)
class Right:
    """Every optimum of the formulation is an optimal plan."""


@dataclass(frozen=True)
class TooTight:
    """No point's cards are an optimal plan."""


@dataclass(frozen=True)
class Bottomless:
    """Among the points whose cards are an optimal plan, the cost falls without end."""


@dataclass(frozen=True)
class Rival:
    """A point that is as good as the best optimal plan by the objective, and is not one."""

    point: Point
    good: Point
    """The best point whose cards are an optimal plan."""
    cards: Cards
    flaw: Flaw | None
    """What keeps its cards from being a plan. With none, they are a plan that pays more."""

    @property
    def is_preferred(self) -> bool:
        return bool(self.point.cost < self.good.cost)


Wrong = TooTight | Bottomless | Rival


@dataclass(frozen=True)
class Blind:
    """Rounding may explain a rival, so it is not `Wrong`; but the rival is too bad to pass over."""

    rival: Rival


Ruled = Right | Wrong | Blind | Undecided


def ruling_of(ruled: Ruled) -> Ruling:
    if isinstance(ruled, Right):
        return "right"
    return "wrong" if isinstance(ruled, Wrong) else "undecided"
