"""What the words in a table's headings say about it."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from solver.transit.tables import Row

End = Literal["entries", "exits"]

_ENTRY_WORDS = "entry entries origin origins orig from source start board boarding boardings o von"
_EXIT_WORDS = "exit exits destination destinations dest to end alight alighting alightings d nach"
_ENDS: dict[str, End] = {
    **dict.fromkeys(_ENTRY_WORDS.split(), "entries"),
    **dict.fromkeys(_EXIT_WORDS.split(), "exits"),
}
_FILLER = re.compile(r"stations?|stops?|stn|zones?|codes?|names?|id|totals?|of|are")
_TOTAL = re.compile(r"(sub)?tota(ls?|le|ux)|sum|summe|gesamt|totaal")
_ROWS, _COLUMNS = r"\brows?\b|[\u2193\u25bc]", r"\bcolumns?\b|>|[\u2192\u25b6]"


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def end_named(text: str) -> End | None:
    """The end of a journey that a heading such as 'Origin station' names, if it says no more."""
    meant = [word for word in words(text) if not _FILLER.fullmatch(word)]
    return _ENDS.get(meant[0]) if len(meant) == 1 else None


def end_mentioned(text: str) -> End | None:
    """The one end of a journey that a column's heading mentions, among any other words."""
    ends = {_ENDS[word] for word in words(text) if word in _ENDS}
    return ends.pop() if len(ends) == 1 else None


def is_total(text: str) -> bool:
    said = words(text)
    return any(map(_TOTAL.fullmatch, said)) or said in (["entries"], ["exits"], ["all"])


def opposite(end: End) -> End:
    return "exits" if end == "entries" else "entries"


def row_clues(
    above: Sequence[Row], header: Row, below: Sequence[Row], labels: int
) -> Iterator[tuple[End, str]]:
    """Each label of a matrix that says what its rows are, with what it says.

    `labels` is the column of the rows' names. Titles such as 'Origin-destination' say nothing.
    """
    for row in (*above, header):
        for column, text in enumerate(row.cells):
            # Past the header's corner stand station names, and at the end a column of row totals.
            if row is header and column > labels:
                if is_total(text) and (end := end_named(text)):
                    yield end, text
            elif end := _heading_clue(text, column > labels, corner=row is header):
                yield end, text
    for row in below:
        if is_total(row[labels]) and (end := end_named(row[labels])):
            yield opposite(end), row[labels]
        for text in row.cells[:labels]:  # A caption down the side.
            if end := end_named(text):
                yield end, text


def _heading_clue(text: str, over_columns: bool, *, corner: bool) -> End | None:
    parts = re.split(r"[\\/]" if corner else r"\\", text)
    if len(parts) == 2:  # 'From \ To' has the rows first.
        first, second = (
            _heading_clue(part, at == 1, corner=False) for at, part in enumerate(parts)
        )
        return first if first == second else None
    lowered = text.casefold()
    end = end_named(re.sub(f"(?i){_ROWS}|{_COLUMNS}", " ", text))
    if re.search(_COLUMNS, lowered) or (over_columns and not re.search(_ROWS, lowered)):
        return end and opposite(end)
    return end
