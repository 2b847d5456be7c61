"""Another solver's solution to an exported model, as a plan. docs/comparing.md lists the forms."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from solver.problem import Case, NoAnswer, Pair, Plan
from solver.text import InputError, Source, quoted, read_text, source_name
from verify.checker import Refuted

_Value = tuple[Pair, str, int]
"""A variable's pair of stations, its value as written, and where in the text that is."""

_NUMBER = r"[-+]?(?:\d{1,40}\.?\d{0,40}|\.\d{1,40})(?:e[-+]?\d{1,3})?"
_NAME = r"x_(?P<entry>\d{1,19})_(?P<exit>\d{1,19})"
_VALUE = rf"(?P<value>{_NUMBER})(?!\S)"

_LISTED = (  # CBC numbers its lines, and marks those that break a bound with **.
    rf"""(?:\*\*\s*)?(?:\d+\s+)?["']?{_NAME}["']?\s*[\s,;=:]"""
    rf"""\s*["']?(?P<value>{_NUMBER})["';,]*(?!\S)"""
)
_NOT_A_VALUE = (  # Comments, CBC's and SCIP's first lines, headings, and the constraints' rows.
    r"#|//|sep=|.*objective value|solution status|\W*(?:name|variable)\W+(?:solution|value)"
    r"|(?:\*\*\s*)?(?:\d+\s+)?(?:from|to)_\d+\b|[\s,;]*$"
)
_LP_SOLVE = r"Actual\svalues\sof\sthe\svariables:\s*\n((?:.*\S.*\n?)*)"
_NO_SOLUTION = r"objective value|solution status|^Model status"
_GAVE_UP = (  # SCIP, lp_solve, and GLPK twice. GLPK writes values even so, which mean nothing.
    r"^no solution available|^Th(?:is|e) (?:problem|model) (?:is|was) (?:infeasible|unbounded)"
    r"|^(?:c )?Status: +(?:INTEGER )?(?:UNDEFINED|EMPTY)|^s (?:bas|ipt|mip) \d+ \d+ u "
)


def read_plan(case: Case, path: Source) -> Plan:
    """Raises `NoAnswer` if the solver wrote no values, and `Refuted` for a fraction of a card."""
    name, text = source_name(path), read_text(path)
    if said := re.search(_GAVE_UP, text, re.I | re.M):
        raise NoAnswer(f"the solver found no solution: {quoted(' '.join(said[0].split()))}")
    cards: dict[Pair, Decimal] = {}
    try:
        for pair, value, at in _values(case, text):
            if pair in cards:
                raise _Unreadable(at, f"x_{pair[0]}_{pair[1]} is given twice")
            cards[pair] = Decimal(value)
    except _Unreadable as error:
        at, cause = error.args
        raise InputError(f"{name}:{text.count(chr(10), 0, at) + 1}: {cause}") from None
    if not cards and re.search(_NO_SOLUTION, text, re.I | re.M):
        raise NoAnswer("the solver wrote no values")
    if not cards:
        raise InputError(f"{name}: there is no variable in it, such as 'x_3_6 2'")
    for (entry, exit), count in cards.items():
        if count != int(count):
            raise Refuted(f"x_{entry}_{exit} is {count}, which is not a whole number of cards")
    return [(*pair, int(count)) for pair, count in cards.items() if count]


class _Unreadable(Exception):
    """An offset in the text, and what is wrong there."""


def _values(case: Case, text: str) -> Iterator[_Value]:
    def find(pattern: str, start: int = 0) -> re.Match[str] | None:
        return re.compile(pattern, re.M).search(text, start)

    if find(r"^s (bas|ipt|mip) "):  # glpsol -w, which numbers the columns.
        is_network = bool(find(r"^i \d+ (?:[a-z] )?-[1-9]"))  # Its exits have negative supplies.
        return _by_position(case, text, rf"^j \d+ (?:[a-z] )?{_VALUE}", is_network)
    if find(r"^\s*No\.\s+Column name"):  # glpsol -o
        return _glpk_report(case, text)
    if lists := [*re.finditer(_LP_SOLVE, text)]:  # The last is the final one.
        return _listed(text, *lists[-1].span(1))
    if heading := find(r"^\s*Index\s.*Primal"):  # HiGHS, "pretty"
        row = rf"^ *\d+ +(?:[A-Z]{{2}} +)?\S+ +\S+ +{_VALUE}.* {_NAME} *$"
        return map(_named, re.compile(row, re.M).finditer(text, heading.end()))
    if primal := find(r"^# Primal solution values\s+\w+\s+(Objective.*\s+# Columns.*)?"):  # HiGHS
        end = find(r"^#|\Z", primal.end())
        return _listed(text, primal.end(), end.start() if end and primal[1] else primal.end())
    return _listed(text, 0, len(text))


def _named(match: re.Match[str]) -> _Value:
    return (int(match["entry"]), int(match["exit"])), match["value"], match.start()


def _listed(text: str, start: int, end: int) -> Iterator[_Value]:
    """A variable on each line: plain lines, and those of HiGHS, CBC and SCIP."""
    for line in re.compile(r"\S.*").finditer(text, start, end):
        if match := re.compile(_LISTED, re.I).match(text, *line.span()):
            yield _named(match)
        elif not re.match(_NOT_A_VALUE, line[0], re.I):
            cause = f"expected a variable and its value, as in 'x_3_6 2'; found {quoted(line[0])}"
            raise _Unreadable(line.start(), cause)


def _by_position(case: Case, text: str, row: str, is_network: bool) -> Iterator[_Value]:
    pairs = list(case.pairs())
    if is_network:  # GLPK lists a node's arcs last first.
        pairs = [p for _, arcs in groupby(pairs, lambda pair: pair[0]) for p in [*arcs][::-1]]
    rows = list(re.finditer(row, text, re.M))
    if len(rows) != len(pairs):
        raise _Unreadable(0, f"it has {len(rows)} columns, but this case's model has {len(pairs)}")
    return ((pair, row["value"], row.start()) for pair, row in zip(pairs, rows, strict=True))


def _glpk_report(case: Case, text: str) -> Iterator[_Value]:
    """A long name pushes the rest of its row to the next line. A network's columns name nodes."""
    nodes = dict(enumerate([*case.entries, *case.exits], 1))
    name = rf"(?:{_NAME}|x\[(?P<tail>\d{{1,9}}),(?P<head>\d{{1,9}})\])"
    for row in re.finditer(rf"^ *\d+ +{name}\s+(?:(?:[A-Z]{{1,2}}|\*) +)?{_VALUE}", text, re.M):
        if not row["tail"]:
            yield _named(row)
        elif {int(row["tail"]), int(row["head"])} <= nodes.keys():
            yield (nodes[int(row["tail"])], nodes[int(row["head"])]), row["value"], row.start()
        else:
            raise _Unreadable(row.start(), f"this case's network has only {len(nodes)} nodes")
