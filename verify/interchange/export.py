"""The plain formulation as a file for other solvers.

PuLP's writers keep 12 or 13 significant digits, and a fare has up to 18. These write every digit.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator

from solver.problem import Case
from solver.text import InputError, quoted

MAX_PAIRS = 10**7

_DOUBLE = 2**53
_TOLERANCE = 10**7  # Solvers take reduced costs within 1e-7 for zero, often after scaling.


def export(case: Case, format: str) -> Iterator[str]:
    """The `case` as lines in a `format`: 'lp', 'mps' or 'dimacs'. Its optimum is the least revenue.

    >>> print(*export(Case(6, [(1, 3, 2)]), "dimacs"), sep="", end="")  # doctest: +ELLIPSIS
    c Ticket swapping: ...
    p min 2 1
    n 1 2
    n 2 -2
    a 1 2 0 2 11
    """
    if format not in FORMATS:
        raise InputError(f"there is no format {quoted(format)}: choose {', '.join(FORMATS)}")
    if (pairs := _count_pairs(case)) > MAX_PAIRS:
        raise InputError(
            f"this case has {pairs:,} pairs of stations; an export takes up to {MAX_PAIRS:,}, "
            "which is about a gigabyte"
        )
    return (f"{line}\n" for line in FORMATS[format](case))


def precision_warning(case: Case) -> str | None:
    """Why a solver that works in doubles may get this case wrong, if it may."""
    riders = sum(case.entries.values())
    dearest = max(abs(case.fare(entry, exit)) for entry, exit in case.pairs())
    sizes = {"a fare": dearest, "the count of riders": riders, "the revenue": case.honest}
    for what, size in sizes.items():
        if size > _DOUBLE:
            return (
                f"{what}, {size}, is more than a double holds exactly (2^53): the file is exact, "
                "but a floating-point solver may round it and report a wrong optimum"
            )
    if dearest > _TOLERANCE:
        return (
            f"fares reach {dearest}, where a solver's tolerance can hide a cheaper plan: "
            "judge its solution with 'ticketswap check --solution'"
        )
    return None


def _count_pairs(case: Case) -> int:
    (entries, _), (exits, _) = case.tallies
    return sum(len(exits) - bisect_left(exits, entry) for entry in entries)


def _preamble(case: Case, comment: str) -> Iterator[str]:
    yield f"{comment} Ticket swapping: the loss is {case.honest} minus the optimum."
    if case.decimals:
        yield f"{comment} Money is in units of {case.money(1)}."
    for station, name in enumerate(case.names, 1):
        yield f"{comment} Station {station} is {name[:60]!a}."


def _lp(case: Case) -> Iterator[str]:
    def equation(name: str, pairs: Iterable[tuple[int, int]], cards: int) -> Iterator[str]:
        yield f" {name}:"
        yield from (f"  + x_{entry}_{exit}" for entry, exit in pairs)
        yield f"  = {cards}"

    entries, exits = list(case.entries), list(case.exits)
    yield from _preamble(case, "\\")
    yield from ("Minimize", " revenue:")
    yield from (f"  {case.fare(entry, exit):+} x_{entry}_{exit}" for entry, exit in case.pairs())
    yield "Subject To"
    for entry, cards in case.entries.items():
        later = exits[bisect_left(exits, entry) :]
        yield from equation(f"from_{entry}", ((entry, exit) for exit in later), cards)
    for exit, cards in case.exits.items():
        earlier = entries[: bisect_right(entries, exit)]
        yield from equation(f"to_{exit}", ((entry, exit) for entry in earlier), cards)
    yield "End"


def _mps(case: Case) -> Iterator[str]:
    """Free-format MPS: the fixed format has room for only 12 digits."""
    rows = {f"from_{entry}": cards for entry, cards in case.entries.items()}
    rows |= {f"to_{exit}": cards for exit, cards in case.exits.items()}
    yield from _preamble(case, "*")
    yield from ("NAME ticket_swapping", "ROWS", " N revenue")
    yield from (f" E {row}" for row in rows)
    yield "COLUMNS"
    for entry, exit in case.pairs():
        yield f" x_{entry}_{exit} revenue {case.fare(entry, exit)} from_{entry} 1"
        yield f" x_{entry}_{exit} to_{exit} 1"
    yield "RHS"
    yield from (f" cards {row} {cards}" for row, cards in rows.items())
    yield "ENDATA"


def _dimacs(case: Case) -> Iterator[str]:
    sources = {entry: node for node, entry in enumerate(case.entries, 1)}
    sinks = {exit: node for node, exit in enumerate(case.exits, 1 + len(sources))}
    yield from _preamble(case, "c")
    yield from (f"c Node {node} is the entry at station {at}." for at, node in sources.items())
    yield from (f"c Node {node} is the exit at station {at}." for at, node in sinks.items())
    yield f"p min {len(sources) + len(sinks)} {_count_pairs(case)}"
    yield from (f"n {node} {case.entries[entry]}" for entry, node in sources.items())
    yield from (f"n {node} {-case.exits[exit]}" for exit, node in sinks.items())
    for entry, exit in case.pairs():
        capacity = min(case.entries[entry], case.exits[exit])
        yield f"a {sources[entry]} {sinks[exit]} 0 {capacity} {case.fare(entry, exit)}"


FORMATS: dict[str, Callable[[Case], Iterator[str]]] = {"lp": _lp, "mps": _mps, "dimacs": _dimacs}
