"""An xlsx workbook's sheets as text."""

import contextlib
import io
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from solver.text import InputError


class Stored(str):
    """A workbook's number, in plain notation: unlike typed text, it cannot be misread."""


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        with self._reading():
            self._book = self._open(computed=False)
            sheets = sorted(self._book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            self.titles: list[str] = [sheet.title for sheet in sheets]

    def cells(self, title: str) -> list[list[str]]:
        """A formula that was never computed stays as text, so that it cannot pass for a blank."""
        with self._reading():
            rows = _values(self._book[title])
            if any(str(value).startswith("=") for row in rows for value in row):
                computed = _values(self._open(computed=True)[title])
                rows = [
                    [typed if value is None else value for value, typed in zip(*both, strict=True)]
                    for both in zip(computed, rows, strict=True)
                ]
        return [list(map(_text, row)) for row in rows]

    def _open(self, *, computed: bool) -> Any:
        import openpyxl

        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=computed)

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
                yield
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
            raise InputError(f"{self._name}: this is not a readable workbook: {error}") from None


def _values(sheet: Any) -> Sequence[Sequence[object]]:
    sheet.reset_dimensions()  # Some writers state a wrong size.
    return list(sheet.iter_rows(values_only=True))


def _text(value: object) -> str:
    if isinstance(value, float):
        return Stored(f"{value:.15g}")  # The digits that a spreadsheet shows: 2.55, not 2.5499...
    return Stored(value) if type(value) is int else "" if value is None else str(value)
