"""The Ticket Swapping problem and its files. The names below are public; see docs/api.md."""

from solver.contest import format_cases, parse_cases, read_cases
from solver.fares import FaresByStops, FareTable
from solver.problem import Case, NoAnswer, Prices, Solution
from solver.text import InputError

__all__ = [
    "Case",
    "FareTable",
    "FaresByStops",
    "InputError",
    "NoAnswer",
    "Prices",
    "Solution",
    "format_cases",
    "parse_cases",
    "read_cases",
]
