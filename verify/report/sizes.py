"""Formulations' sizes and their solvers' work, side by side."""

from collections.abc import Iterator, Mapping, Sequence

from verify.report.score import MEASURES, Score
from verify.report.tables import Part, TextTable

CAPTION = "size and effort, on the case that needed most:"

_WIDTH = 80


def measures_in(scores: Sequence[Score]) -> list[str]:
    """The measures that any of these formulations has."""
    return [name for name in MEASURES if any(name in score.measures for score in scores)]


def cells(score: Score, names: Sequence[str]) -> list[str]:
    """A formulation's figures. A dash is one that its solver does not report."""
    shown = {name: f"{amount:,}" for name, amount in score.measures.items()}
    return [shown.get(name, "-") for name in names]


def rows(scores: Mapping[str, Score]) -> list[Sequence[str]]:
    """The headings, and a row for each formulation by its label; or nothing, if there is none."""
    return rows_by_group({"": scores})


def rows_by_group(groups: Mapping[str, Mapping[str, Score]]) -> list[Sequence[str]]:
    """The same, with a row of one cell as the title of each group that has a name."""
    names = measures_in([score for scores in groups.values() for score in scores.values()])
    if not names:
        return []
    table: list[Sequence[str]] = [["model", *names]]
    for title, scores in groups.items():
        own = [[label, *cells(score, names)] for label, score in scores.items() if score.measures]
        if title and own:
            table.append([title])
        table += own
    return table


def parts(table: Sequence[Sequence[str]]) -> Iterator[Part]:
    """Those rows as text, followed by a blank line."""
    if table:
        yield CAPTION
        yield TextTable(table, range(1, len(table[0])), usual_room=_WIDTH)
        yield ""
