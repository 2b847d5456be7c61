"""A survey's rows, for a terminal and for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from solver.text import Source, printable
from verify.report.survey import Survey
from verify.report.tables import Styled, Table, figures
from verify.saving import write_whole

HEADINGS = ("optimal", "beaten", "refuted", "no answer", "worst by", "time", "ratio", "causes")


def detail_rows(survey: Survey, model: str) -> Iterator[Sequence[str]]:
    """One model's rows: the group, and then the figures under `HEADINGS`."""
    for group in survey.tried:
        score = survey.score(model, group)
        if score.cases:
            counts = (score.statuses[s] for s in ("optimal", "beaten", "refuted", "no answer"))
            worst = f"{score.worst:f}" if score.worst else "-"
            timing = score.timing(survey.rivals(group))
            yield group, *(f"{n:,}" for n in counts), worst, *timing, score.blame or "-"


def details(survey: Survey) -> Table:
    rows: list[Sequence[str]] = [("journeys" if survey.by_size else "", *HEADINGS)]
    totals = survey.totals()
    for model, label in survey.labels.items():
        rows += [[Styled(label, totals[label].verdict)], *detail_rows(survey, model)]
    return figures(rows)


def write_csv(survey: Survey, path: Source) -> None:
    """Save the rows of a `survey`'s JSON as the file `path`, with a column for each cause."""
    text, rows = io.StringIO(), survey.rows
    for row in rows:
        row.update(row.pop("causes"))
    names = ("model", "label") if survey.by_size else ("model", "label", "group")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(list(row) for row in rows[:1])
    for row in rows:
        writer.writerow(_as_text(cell) if name in names else cell for name, cell in row.items())
    write_whole(path, [text.getvalue()])


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, a number or a date."""
    name = printable(name)
    return f"'{name}" if re.match(r"\s*[-=+@']|[\d\s.,:/%eE+-]*\d[\s%]*$", name) else name
