"""The interface is what the docs name: these tests read it from them."""

import importlib
import inspect
import json
import re

import pytest

from solver import read_cases
from solver.transit import read_ridership, read_routes
from tests.support import EXAMPLES, LINE, ROOT, SAMPLE, planted, python
from verify import EveryMap, compare, shrink, survey, verify
from verify.cli.dispatch import COMMANDS

API = (ROOT / "docs/api.md").read_text()
PACKAGES = [importlib.import_module(name) for name in ("solver", "solver.transit", "verify")]
PUBLIC = {name: getattr(package, name) for package in PACKAGES for name in package.__all__}
FIRST_COLUMN = " ".join(re.findall(r"(?m)^\| (`.*?) \|", API))
CALLS = dict(re.findall(r"`(\w+)(?:\((.*?)\))?`", FIRST_COLUMN))
"""Each name in the API's tables, with the parameters that are shown for it."""


def test_the_docs_name_all_that_verify_exports():
    assert [name for name in PACKAGES[-1].__all__ if f"`{name}" not in API] == []


@pytest.mark.parametrize(("name", "shown"), CALLS.items())
def test_a_call_takes_the_parameters_that_are_shown(name, shown):
    if not shown:
        assert issubclass(PUBLIC[name], Exception)
        return
    names = re.findall(r"(?:^|, )(\w+)", shown)
    parameters = inspect.signature(PUBLIC[name]).parameters
    assert list(parameters)[: len(names)] == names
    assert [word for word in parameters if f"`{word}" not in PUBLIC[name].__doc__] == []


def test_every_option_in_the_docs_is_some_command_s(cli):
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "\n".join(page.read_text() for page in pages)
    named = set(re.findall(r"`(--[a-z-]+)", text))
    helps = "".join(cli(command, "--help").out for command in COMMANDS)
    assert len(named) > 30
    assert named - set(re.findall(r"--[a-z-]+", helps)) == set()


def fields_of(*objects):
    """Those in the table of JSON, less what is said of them in brackets."""
    table = (ROOT / "docs/commands.md").read_text().partition("## JSON")[2]
    rows = dict(re.findall(r"(?m)^\| (.*?) \| (.*) \|$", table))
    text = re.sub(r"\(.*?\)", "", " ".join(rows[name] for name in objects))
    return set(re.findall(r"`(\w+)`", text))


def test_json_has_just_the_fields_in_the_docs(cli):
    claims = "--expect", SAMPLE.with_suffix(".ans"), "--program", python("-c", "pass")
    models = "--models", f"m={EXAMPLES / 'lucky.py'}:plan", "--json"
    quickly = *models, "--shrink-time", 0.01
    runs = {
        "compare": [SAMPLE, *claims, *models],
        "verify": ["--maps", 8, "--seed", 1, *quickly],
        "survey": [SAMPLE, *quickly],
        "shrink": [SAMPLE, *quickly],
    }
    found = {command: json.loads(cli(command, *words).out) for command, words in runs.items()}
    for command, result in found.items():
        assert set(result) == fields_of("every result", f"`{command} --json`")
        assert result["version"] == 1
    case = found["compare"]["cases"][0]
    for name, one in {
        "`stopped`": found["shrink"]["stopped"],
        "a case": case,
        "a result": case["results"]["m"],
        "each of `formulations`": found["compare"]["formulations"]["m"],
        "a row": found["survey"]["rows"][0],
        "a counterexample": found["shrink"]["counterexample"],
    }.items():
        assert set(one) == fields_of(name)


def test_results_have_the_attributes_in_the_docs():
    cases, ridership = read_cases(SAMPLE), read_ridership(*LINE[::2])
    comparison = compare(cases)
    report = comparison.cases[0]
    for value, stretch in [
        (cases[0], r"`\. It has (.*?) \|"),
        (comparison, r"a comparison: (.*?) \|"),
        (verify(1), r"A summary: (.*?\(\)`)"),
        (survey(maps=1), r"A survey: (.*?) \|"),
        (shrink(cases, models=[planted("honest")]), r"A counterexample \((.*?)\)"),
        (report, r"A report has (.*?), where"),
        (report.results["flow"], r"where each model has (.*?)\.\n"),
        (EveryMap(), r"`exhaustive=` \(it has (.*?)\)"),
        (ridership.riders, r"`riders`, which has (.*?)\. "),
        (read_routes(EXAMPLES / "feed")[0], r"Routes \((.*?)\)"),
    ]:
        names = re.findall(r"`(\w+)", re.search(stretch, API, re.DOTALL)[1])
        assert names
        assert [name for name in names if not hasattr(value, name)] == []
