"""Numbers as people write them in tables, read exactly."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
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
_USUAL_MARKS = {",": ".", "\t": ".", ";": ","}  # For each delimiter.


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


@dataclass
class DecimalMark:
    """The mark that the user gives. It serves two tables, and only one of them may need it."""

    given: str | None
    fits_a_table: bool = False
    misfit: InputError | None = None

    def require_a_fit(self) -> None:
        if self.misfit and not self.fits_a_table:
            raise self.misfit


class Numbers:
    """Reads a table's numbers with one decimal mark."""

    def __init__(self, table: Table, option: DecimalMark) -> None:
        self._table, self._option = table, option
        self._mark: str | None = None
        self._misfit: InputError | None = None
        self._has_plain_thousands = False

    def learn(self, cells: Iterable[Cell]) -> None:
        """Take the mark from the first cell that reads only one way. '1,029' reads both ways."""
        given, either_way = self._option.given, []
        if self._mark and not self._misfit:
            return
        for cell in cells:
            if cell.text.isdecimal():
                is_typed = not isinstance(cell.text, Stored)
                self._has_plain_thousands |= is_typed and len(cell.text.lstrip("0")) > 3
                continue
            point, comma = _value(cell.text, "."), _value(cell.text, ",")
            if None not in (point, comma) and point != comma:
                either_way.append(cell)
            elif point != comma and not self._mark:
                self._mark = "," if point is None else "."
                if given not in (None, self._mark):
                    cause = f"{quoted(cell.text)} does not fit --decimal-mark {given!r}"
                    self._misfit = self._option.misfit = self._table.error(cause, cell)
        if either_way and self._misfit:
            raise self._misfit
        if either_way:
            self._mark = self._mark or given or self._usual_mark(either_way)
        self._option.fits_a_table |= self._mark == given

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

    def _usual_mark(self, either_way: list[Cell]) -> str:
        """The mark that goes with the delimiter, if the cells bear it out.

        Three places after that mark are rare. They are believed only beside a number such as 1029,
        which shows that digits are not grouped.
        """
        usual = _USUAL_MARKS.get(self._table.delimiter)
        if usual and all(usual in cell.text for cell in either_way):
            is_settled = self._has_plain_thousands
        else:
            is_settled = usual == "." or not self._has_plain_thousands
        if usual and is_settled:
            return usual
        raise self._table.error(
            f"{either_way[0].text!r} may be a decimal or may be in thousands; "
            "say which mark is the decimal one with --decimal-mark",
            either_way[0],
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
