"""A survey's rows for a spreadsheet."""

import csv
import io
import re
from typing import Any

from solver.text import Source, printable
from verify.report.survey import Survey
from verify.saving import write_whole


def write_csv(survey: Survey, path: Source) -> None:
    """Save the rows of a `survey`'s JSON as the file `path`.

    Each cause has a column, and the last one is the model's verdict.
    """
    verdicts = survey.verdicts
    rows = [{**_flat(row), "verdict": verdicts[row["label"]]} for row in survey.rows]
    texts = ["model", "label", "error"] if survey.by_size else ["model", "label", "error", "group"]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(list(row) for row in rows[:1])
    for row in rows:
        writer.writerow(_as_text(x) if x and name in texts else x for name, x in row.items())
    write_whole(path, [text.getvalue()])


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """The row with a column for each cause, in place of their dict."""
    flat: dict[str, Any] = {}
    for name, cell in row.items():
        flat.update(cell if name == "causes" else {name: cell})
    return flat


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, a number or a date."""
    name = printable(name)
    return f"'{name}" if re.match(r"\s*[-=+@']|[\d\s.,:/%eE+-]*\d[\s%]*$", name) else name
