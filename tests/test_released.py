"""The released interface, which may grow but not change. data/released.json lists it: in a call's
parameters, * marks a keyword and ? a default."""

import hashlib
import inspect
import json
import pkgutil
import re

import pytest

from solver import read_cases
from solver.transit import read_ridership
from tests.support import DATA, LINE, SAMPLE, planted, python
from verify import EveryMap, compare, shrink, verify

RELEASED = json.loads((DATA / "released.json").read_text())
COUNTEREXAMPLE = "kind detail flaky shrunk input answers path results"
ROW = "model label group cases optimal beaten refuted no_answer unproved worst_shortfall seconds "
ROW += "ratio spared"
IN_API_MD = r"(solver|solver.transit|verify|verify.strategies):"


def spelled(parameter):
    keyword = "*" * (parameter.kind >= parameter.KEYWORD_ONLY)
    return keyword + parameter.name + "?" * (parameter.default is not parameter.empty)


@pytest.mark.parametrize(("name", "released"), RELEASED["calls"].items())
def test_names_and_keywords(name, released):
    target, released = pkgutil.resolve_name(name), released.split()
    if not released:
        assert issubclass(target, Exception)
        return
    now = list(map(spelled, inspect.signature(target).parameters.values()))
    positional = [word for word in released if word[0] != "*"]
    assert now[: len(positional)] == positional
    assert all(word in now or word.removeprefix("*") in now for word in released)
    assert all(added.endswith("?") for added in set(now) - set(released))


@pytest.mark.parametrize(("command", "flags"), RELEASED["flags"].items())
def test_flags(command, flags, cli):
    assert set(flags.split()) <= set(re.findall(r"--[a-z-]+", cli(command, "--help").out))


@pytest.mark.parametrize(("families", "digest"), RELEASED["maps"].items())
def test_the_maps_of_a_seed(families, digest, cli):
    ran = cli("generate", "--seed", 7, "--maps", 24, *(["--family", families] if families else []))
    assert hashlib.sha256(ran.out.encode()).hexdigest()[:16] == digest


def test_json_fields(cli):
    def lacks(document, fields):
        return set(fields.split()) - set(document)

    claims = "--expect", SAMPLE.with_suffix(".ans"), "--program", python("-c", "pass")
    wrong = "--model", planted("honest"), "--json"
    compared = json.loads(cli("compare", SAMPLE, *claims, *wrong).out)
    case = compared["cases"][0]
    assert not lacks(compared, "version verdict cases notes")
    assert not lacks(case, "case verdict proved honest loss results expected program")
    assert not lacks(case["results"][planted("honest")], "loss seconds status shortfall detail")
    assert not lacks(case["expected"], "verdict detail") | lacks(case["program"], "verdict detail")
    suite = json.loads(cli("verify", "--seed", 1, *wrong).out)
    shrunk = json.loads(cli("shrink", SAMPLE, *wrong).out)
    assert not lacks(suite, "verdict seed maps nonzero proved families seconds interrupted")
    assert not lacks(suite["counterexample"], COUNTEREXAMPLE)
    assert not lacks(shrunk["counterexample"], COUNTEREXAMPLE)
    surveyed = json.loads(cli("survey", SAMPLE, *wrong).out)
    assert not lacks(surveyed, "version verdict seed rows untried interrupted notes versions")
    assert list(surveyed["rows"][0])[: len(ROW.split())] == ROW.split()
    assert not lacks(surveyed["counterexamples"][0], f"{COUNTEREXAMPLE} hints")
    assert (compared["version"], suite["version"], shrunk["version"]) == (1, 1, 1)


def test_attributes():
    cases, ridership = read_cases(SAMPLE), read_ridership(*LINE[::2])
    comparison = compare(cases)
    report = comparison.cases[0]
    for value, names in [
        (cases[0], "stations journeys fares names entries exits fare honest revenue money"),
        (comparison, "verdict cases to_json"),
        (report, "number case verdict proved loss status findings results"),
        (report.results["flow"], "loss seconds plan prices"),
        (verify(1), "verdict seed maps nonzero proved families interrupted counterexample to_json"),
        (shrink(cases, models=["flow", planted("honest")]), "cases answers kind detail flaky path"),
        (EveryMap(), "count"),
        (ridership, "case notes riders"),
        (ridership.riders, "counted off_line other_direction same_station"),
    ]:
        assert [name for name in names.split() if not hasattr(value, name)] == []


@pytest.mark.parametrize(
    "name",
    [name for name, words in RELEASED["calls"].items() if words and re.match(IN_API_MD, name)],
)
def test_a_public_docstring_names_every_parameter(name):
    target = pkgutil.resolve_name(name)
    parameters = inspect.signature(target).parameters
    assert [word for word in parameters if f"`{word}" not in target.__doc__] == []
