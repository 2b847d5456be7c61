"""The forms in which real code returns a right answer."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from solver import Case, Prices, greedy
from tests.support import SAMPLE, awkward
from verify import compare, verify
from verify.strategies import cases
from verify.user_models.returned import as_answer


def frame(plan):
    return pd.DataFrame(plan, columns=["entry", "exit", "cards"])


def pivoted(plan):
    return frame(plan).pivot(index="entry", columns="exit", values="cards")


def by_station(plan, case):
    matrix = np.zeros((case.stations, case.stations))
    for entry, exit, cards in plan:
        matrix[entry - 1, exit - 1] = cards
    return matrix


FORMS = {
    "array of rows": lambda plan, _: np.array(plan),
    "lists of rows": lambda plan, _: list(map(list, plan)),
    "matrix": lambda plan, _: pivoted(plan).fillna(0).to_numpy(),
    "matrix of every station": by_station,
    "labelled frame": lambda plan, _: pivoted(plan),
    "bare frame": lambda plan, _: pd.DataFrame(pivoted(plan).fillna(0).to_numpy()),
    "frame of rows": lambda plan, _: frame(plan)[["cards", "exit", "entry"]],
    "unnamed frame of rows": lambda plan, _: pd.DataFrame(plan),
    "series": lambda plan, _: frame(plan).set_index(["entry", "exit"])["cards"],
    "dict of dicts": lambda plan, _: pivoted(plan).fillna(0).to_dict("index"),
}


@given(cases(max_stations=5, max_journeys=4, max_riders=4))
def test_a_plan_in_any_form(case):
    plan = greedy.sweep(case)
    for name, form in FORMS.items():
        assert sorted(as_answer(form(plan, case), case).plan) == sorted(plan), name


@pytest.mark.parametrize("name", ["as_matrix", "with_statistics", "dual_only"])
def test_awkward_but_right(name):
    assert verify(100, seed=1, models=[awkward(name)]).verdict == "agree"


def test_statistics_are_shown_as_they_are(cli):
    model = "--case", 1, "--models", f"m={awkward('with_statistics')}"
    result = json.loads(cli("compare", SAMPLE, *model, "--json").out)["cases"][0]["results"]["m"]
    assert result["effort"] == {"status": "Optimal", "gap": 0.25, "bound": "inf"}
    assert "status Optimal, gap 0.25, bound inf" in cli("explain", SAMPLE, *model).out
    assert cli("survey", SAMPLE, *model[2:], "--html", "a.html").status == 0


def test_prices_alone_must_be_valid_and_meet_the_loss():
    loose, false = Prices({1: 0, 3: -12}, {3: 11, 6: 20}), Prices({1: 0, 3: 0}, {3: 11, 6: 15})
    models = {"loose": lambda _: loose, "false": lambda _: false}
    assert compare(Case(6, [(1, 3, 1), (3, 6, 1)]), models).cases[0].findings() == [
        "loose is refuted: its prices leave a gap of 1 to the proved loss",
        "false is refuted: the prices exceed the fare from 3 to 3",
    ]
