"""Formulations' sizes and their solvers' work, side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.text import duration
from verify.report.comparison_table import MOST_SIDE_BY_SIDE
from verify.report.score import MEASURES, Score
from verify.report.tables import Part, figures

CAPTION = "size and effort, on the case that needed most:"

_WIDTH = 80
_SIZES = MEASURES.index("iterations")  # How many of the measures are of size.


def measures_in(scores: Sequence[Score]) -> list[str]:
    """The measures that any of these formulations has. Of many, work that is alike is left out."""
    measures = [score.measures for score in scores if score.measures]
    names = [name for name in MEASURES if any(name in one for one in measures)]
    if len({score.model for score in scores if score.measures}) <= MOST_SIDE_BY_SIDE:
        return names
    alike = [name for name in MEASURES[_SIZES:] if len({one.get(name) for one in measures}) == 1]
    return [name for name in names if name not in alike]


def cells(score: Score, names: Sequence[str]) -> list[str]:
    """A formulation's figures. A dash is one that its solver does not report."""
    shown = {name: f"{amount:,}" for name, amount in score.measures.items()}
    solve = "-" if score.longest_solve is None else duration(score.longest_solve)
    return [*(shown.get(name, "-") for name in names), solve]


def rows(scores: Mapping[str, Score]) -> list[Sequence[str]]:
    """The headings, and a row for each formulation by its label; or nothing, if there is none."""
    return rows_by_group({"": scores})


def rows_by_group(groups: Mapping[str, Mapping[str, Score]]) -> list[Sequence[str]]:
    """The same, with a row of one cell as the title of each group that has a name."""
    names = measures_in([score for scores in groups.values() for score in scores.values()])
    if not names:
        return []
    table: list[Sequence[str]] = [["model", *names, "solver time"]]
    for title, scores in groups.items():
        own = [[label, *cells(score, names)] for label, score in scores.items() if score.measures]
        if title and own:
            table.append([title])
        table += own
    return table


def parts(table: Sequence[Sequence[str]]) -> Iterator[Part]:
    """Those rows as text. If they are too wide, the size comes first and the solver's work next."""
    if not table:
        return
    yield CAPTION
    pieces = [table]
    if max(map(len, figures(table).lines())) > _WIDTH:
        size = [row[: 1 + _SIZES] for row in table]
        work = [[row[0], *row[1 + _SIZES :]] for row in table]
        pieces = [piece for piece in (size, work) if len(piece[0]) > 1]
    for piece in pieces:
        yield replace(figures(piece), usual_room=_WIDTH)
        yield ""
