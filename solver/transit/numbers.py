"""Numbers as people write them in tables, read exactly."""

import re
from collections.abc import Iterable
from fractions import Fraction

from solver.contest import MAX_NUMBER
from solver.text import InputError, quoted
from solver.transit.tables import Note, Row, Table
from solver.transit.workbook import Stored

DASHES = frozenset("-\u2012\u2013\u2014\u2212")

_CURRENCY = r"(?:[$€£¥₹₩]|[A-Z]{1,2}\$|USD|EUR|GBP|CHF|CAD|AUD|JPY|SEK|NOK|DKK|kr\.?)"
_DRESSING = re.compile(rf"^(?:{_CURRENCY}\s*|['+])|\s*{_CURRENCY}$")
_SPACERS = r"\s'\u2019"


def _pattern(mark: str, grouper: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouper}{_SPACERS}]\d{{2,3}})*[{grouper}{_SPACERS}]\d{{3}}"
    return re.compile(rf"({grouped}|\d*)(?:[{mark}](\d*))?(?:[eE]([-+]?\d{{1,2}}))?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_number(text: str) -> bool:
    """Whether the cell is meant as a number, even a negative one or a dash."""
    bare = _DRESSING.sub("", text)
    return bare in DASHES or any(_value(bare.lstrip("-"), mark) is not None for mark in _PATTERNS)


class Numbers:
    """Reads a table's numbers with one decimal mark: the one its cells show, or else `mark`."""

    def __init__(
        self, table: Table, cells: Iterable[tuple[Row, int]], mark: str | None, note: Note
    ) -> None:
        self._table = table
        self._mark = _decimal_mark(table, cells, mark, note)

    def read(self, row: Row, column: int, what: str) -> Fraction | None:
        """The cell's value, or None for a blank or a dash."""
        text = row[column]
        if not text or _DRESSING.sub("", text) in DASHES:
            return None
        value = _value(text, self._mark)
        if value is not None and value <= MAX_NUMBER:
            return value
        if value is not None:
            cause = "is past the limit of 10^18"
        elif text.startswith("="):
            cause = "is a formula with no saved value; open the workbook and save it again"
        elif text[0] in DASHES and is_number(text[1:]):
            cause = "is negative"
        elif is_number(text):
            cause = f"does not fit the table's decimal mark, {self._mark!r}"
        else:
            cause = "is not a number"
        raise InputError(f"{self._table.place(row, column)}: {what}, {quoted(text)}, {cause}")


def _value(text: str, mark: str) -> Fraction | None:
    if len(text) > 60:
        return None
    if text.isdecimal():
        return Fraction(int(text))
    match = _PATTERNS["." if isinstance(text, Stored) else mark].fullmatch(_DRESSING.sub("", text))
    if not match or not (match[1] or match[2]):
        return None
    whole, fraction = re.sub(r"\D", "", match[1]), match[2] or ""
    return int(whole + fraction) * Fraction(10) ** (int(match[3] or 0) - len(fraction))


def _decimal_mark(
    table: Table, cells: Iterable[tuple[Row, int]], given: str | None, note: Note
) -> str:
    """The mark of the first cell that reads only one way. '1,029' and '1.029' read both ways."""
    either_way: list[tuple[Row, int]] = []
    largest_plain = 0
    for row, column in cells:
        text = row[column]
        if text.isdecimal() and len(text) < 20:
            largest_plain = max(largest_plain, int(text))
            continue
        point, comma = _value(text, "."), _value(text, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
        if point != comma:
            either_way.append((row, column))
    if given or not either_way or table.delimiter == ",":
        return given or "."
    row, column = either_way[0]
    place, text = table.place(row, column), row[column]
    marks = {"," if "," in row[column] else "." for row, column in either_way}
    # Where the plain numbers stop just where the marked ones would start, the mark groups digits.
    if len(marks) == 1 and (0 < largest_plain < 1000 or (table.delimiter, marks) == ("\t", {","})):
        mark = "." if marks == {","} else ","
        note(f"{place}: read {text!r} as {_value(text, mark)}; --decimal-mark says otherwise")
        return mark
    raise InputError(
        f"{place}: {text!r} may be a decimal or may be in thousands; "
        "say which mark is the decimal one with --decimal-mark"
    )
