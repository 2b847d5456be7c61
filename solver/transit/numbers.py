"""Numbers as people write them in tables, read exactly."""

import re
from array import array
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from solver.contest import MAX_NUMBER
from solver.text import InputError, quoted
from solver.transit.rows.table import Cell, Stored, Table

Count = int | Fraction

DASHES = frozenset("-\u2012\u2013\u2014\u2212")

_DOUBLE_DIGITS, _SINGLE_DIGITS = 15, 7
_CURRENCY = r"(?:[$€£¥₹₩]|[A-Z]{1,2}\$|USD|EUR|GBP|CHF|CAD|AUD|JPY|SEK|NOK|DKK|kr\.?)"
_DRESSING = re.compile(rf"^(?:{_CURRENCY}\s*|['+])|\s*{_CURRENCY}$")
_SPACERS = r"\s'\u2019"


def _pattern(mark: str, grouper: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouper}{_SPACERS}]\d{{2,3}})*[{grouper}{_SPACERS}]\d{{3}}"
    return re.compile(rf"({grouped}|\d*)(?:[{mark}](\d*))?(?:[eE]([-+]?\d{{1,2}}))?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@lru_cache(maxsize=2**16)
def is_number(text: str) -> bool:
    """Whether the cell is meant as a number, even a negative one or a dash."""
    if text.isdecimal():
        return True
    bare = _DRESSING.sub("", text)
    return bare in DASHES or any(_value(bare.lstrip("-"), mark) is not None for mark in _PATTERNS)


def size_of(text: str) -> Fraction | None:
    """A cell's likeliest value, which is fit only for telling columns apart."""
    with_a_point = _value(text, ".")
    return _value(text, ",") if with_a_point is None else with_a_point


def is_blank(text: str) -> bool:
    """Whether the cell is empty, or says so as R, pandas and databases do."""
    return text.strip().upper() in ("", "NA", "N/A", "<NA>", "NAN", "NULL", "\\N")


class Numbers:
    """Reads a table's numbers with one decimal mark: the one its cells show, or else `mark`."""

    def __init__(self, table: Table, mark: str | None, *, are_counts: bool = False) -> None:
        """If they `are_counts`, which are seldom given to three places, a point is in doubt."""
        self._are_counts = are_counts
        self._table, self._given = table, mark
        self._mark: str | None = None
        self._largest_plain = 0

    def learn(self, cells: Iterable[Cell]) -> None:
        """Take the mark from the first cell that reads only one way. '1,029' reads both ways."""
        either_way = []
        for cell in () if self._mark else cells:
            if cell.text.isdecimal() and len(cell.text) < 20:
                self._largest_plain = max(self._largest_plain, int(cell.text))
                continue
            point, comma = _value(cell.text, "."), _value(cell.text, ",")
            if (point is None) != (comma is None):
                self._mark = "," if point is None else "."
                return
            if point != comma:
                either_way.append(cell)
        if either_way:
            self._mark = self._given or self._likely_mark(either_way)

    def count(self, cell: Cell) -> Count:
        """A cell's riders. A blank or a dash is 0."""
        value = self.read(cell, "the count of riders") or Fraction()
        return value.numerator if value.denominator == 1 else value

    def read(self, cell: Cell, what: str) -> Fraction | None:
        """The cell's value, or None for a blank or a dash."""
        text, mark = cell.text, self._mark or "."
        if is_blank(text) or _DRESSING.sub("", text) in DASHES:
            return None
        value = _value(text, mark)
        if value is not None and value <= MAX_NUMBER:
            return value
        if value is not None:
            cause = "is past the limit of 10^18"
        elif text.startswith("="):
            cause = "is a formula with no saved value; open the workbook and save it again"
        elif text[0] in DASHES and is_number(text[1:]):
            cause = "is negative"
        elif is_number(text):
            cause = f"does not fit the table's decimal mark, {mark!r}"
        else:
            cause = "is not a number"
        raise self._table.error(f"{what}, {quoted(text)}, {cause}", cell)

    def _likely_mark(self, either_way: Sequence[Cell]) -> str:
        delimiter = self._table.delimiter
        place, text = self._table.place(either_way[0]), either_way[0].text
        marks = {"," if "," in cell.text else "." for cell in either_way}
        may_group_by_points = self._are_counts and marks == {"."} and self._largest_plain < 1000
        if delimiter == "," and not may_group_by_points:
            return "."
        # Where the plain numbers stop just where the marked ones would start, it groups digits.
        groups_digits = 0 < self._largest_plain < 1000 or (delimiter, marks) == ("\t", {","})
        if len(marks) == 1 and groups_digits and delimiter != ",":
            mark = "." if marks == {","} else ","
            self._table.notify(
                f"{place}: read {text!r} as {_value(text, mark)}; --decimal-mark says otherwise"
            )
            return mark
        raise InputError(
            f"{place}: {text!r} may be a decimal or may be in thousands; "
            "say which mark is the decimal one with --decimal-mark"
        )


def _value(text: str, mark: str) -> Fraction | None:
    if len(text) > 60:
        return None
    if text.isdecimal():
        return Fraction(int(text))
    match = _PATTERNS["." if isinstance(text, Stored) else mark].fullmatch(_DRESSING.sub("", text))
    if not match or not (match[1] or match[2]):
        return None
    whole, fraction = re.sub(r"\D", "", match[1]), match[2] or ""
    value = int(whole + fraction) * Fraction(10) ** (int(match[3] or 0) - len(fraction))
    is_noisy = len((whole + fraction).strip("0")) > _DOUBLE_DIGITS and value.denominator > 1
    return _without_noise(float(value)) if is_noisy else value


def _without_noise(double: float) -> Fraction:
    """What a computed number such as 3.0000000000000004 stands for, as a spreadsheet shows it."""
    was_single = double < MAX_NUMBER and array("f", [double])[0] == double
    return Fraction(f"{double:.{_SINGLE_DIGITS if was_single else _DOUBLE_DIGITS}g}")
