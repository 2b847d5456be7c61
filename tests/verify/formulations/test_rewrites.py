"""Rewrites that keep a formulation's meaning never turn `right` into `wrong`, nor the reverse."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.programs import more_formulations, objectives, styles
from tests.verify.formulations.direct import learnt, solved
from verify import generate
from verify.formulations.explaining.bug_report import bug_report
from verify.formulations.linear import Expression, Sense, Variable, exact
from verify.formulations.review import review

MODELS = [
    styles.textbook,
    styles.with_inequalities,
    objectives.thirds,
    objectives.shifted,
    more_formulations.by_a_bound,
    styles.stops,
    styles.maximises,
    objectives.backwards,
    more_formulations.at_most,
]
CASES = [*generate(12, 1, ["tiny", "small"]), *generate(16, 2)]
FACTORS = [3, 0.1, 1 / 3, 1e-6, 1e7]


def in_doubles(expression, factor):
    terms = {place: exact(float(a) * factor) for place, a in expression.terms.items()}
    return Expression(terms, exact(float(expression.constant) * factor))


def with_row(program, rng, rewrite):
    rows = list(program.constraints)
    at = rng.randrange(len(rows))
    rows[at : at + 1] = rewrite(rows[at])
    return replace(program, constraints=rows)


def with_variable(program, variable):
    attempt = replace(
        program.attempt, values=program.attempt.values and [*program.attempt.values, 0]
    )
    return replace(program, variables=[*program.variables, variable], attempt=attempt)


def scale_a_row(program, rng):
    def scaled(row):
        return [replace(row, expression=in_doubles(row.expression, rng.choice(FACTORS)))]

    return with_row(program, rng, scaled)


def scale_the_objective(program, rng):
    return replace(program, objective=in_doubles(program.objective, rng.choice(FACTORS)))


def negate_and_maximise(program, _):
    negated = program.objective.times(-1)
    return replace(program, objective=negated, maximises=not program.maximises)


def split_an_equality(program, rng):
    def split(row):
        if row.sense is not Sense.EQUAL:
            return [row]
        return [replace(row, sense=Sense.AT_MOST), replace(row, sense=Sense.AT_LEAST)]

    return with_row(program, rng, split)


def add_a_slack(program, rng):
    def with_a_slack(row):
        if row.sense is Sense.EQUAL:
            return [row]
        terms = {**row.expression.terms, len(program.variables): -int(row.sense)}
        expression = Expression(terms, row.expression.constant)
        return [replace(row, expression=expression, sense=Sense.EQUAL)]

    slack = Variable("slack", 0, math.inf, False)
    return with_variable(with_row(program, rng, with_a_slack), slack)


def add_an_unused_variable(program, _):
    return with_variable(program, Variable("unused", -math.inf, math.inf, True))


def rename_and_reorder(program, rng):
    order = rng.sample(range(len(program.variables)), len(program.variables))

    def moved(expression):
        terms = {order.index(place): a for place, a in expression.terms.items()}
        return Expression(terms, expression.constant)

    rows = rng.sample(program.constraints, len(program.constraints))
    values = program.attempt.values
    return replace(
        program,
        variables=[program.variables[place]._replace(name=f"v{place}") for place in order],
        constraints=[replace(row, name="", expression=moved(row.expression)) for row in rows],
        objective=moved(program.objective),
        cards={pair: moved(x) for pair, x in program.cards.items()},
        attempt=replace(program.attempt, values=values and [values[place] for place in order]),
    )


KEEP_EVERY_DIGIT = [
    negate_and_maximise,
    split_an_equality,
    add_a_slack,
    add_an_unused_variable,
    rename_and_reorder,
]
REWRITES = [scale_a_row, scale_the_objective, *KEEP_EVERY_DIGIT]


def ruling_on(program, request):
    return review(program, request, lambda _: None).review.ruling


@settings(max_examples=150)
@given(
    model=st.sampled_from(MODELS),
    case=st.sampled_from(CASES),
    rewrites=st.lists(st.sampled_from(REWRITES), min_size=1, max_size=3),
    rng=st.randoms(use_true_random=False),
)
def test_a_rewrite_never_turns_a_ruling_round(model, case, rewrites, rng):
    program, request = solved(model, case)
    before = ruling_on(program, request)
    for rewrite in rewrites:
        program = rewrite(program, rng)
    after = ruling_on(program, request)
    assert {before, after} != {"right", "wrong"}
    if case.stations <= 100 and set(rewrites) <= set(KEEP_EVERY_DIGIT) and model in MODELS[:2]:
        assert after == before == "right"


def through_a_file(model, writer):
    def written(case):
        returned = model(case)
        problem, x = returned if isinstance(returned, tuple) else (returned, None)
        path = Path(folder.name, "model.lp" if writer == "PuLP's LP" else "model.mps")
        if writer == "PuLP's LP":
            problem.writeLP(str(path))
        elif writer == "PuLP's MPS":
            problem.writeMPS(str(path), with_objsense=True)
        else:
            path.write_text(bug_report(solved(model, case)[0], None, "a copy")[".mps"])
        return (path, {pair: variable.name for pair, variable in x.items()}) if x else path

    folder = tempfile.TemporaryDirectory()
    return written


@pytest.mark.parametrize("writer", ["PuLP's LP", "PuLP's MPS", "the bug report's MPS"])
@pytest.mark.parametrize("model", MODELS)
def test_nor_does_a_round_trip_through_a_file(model, writer):
    for case in CASES[::3]:
        rulings = [
            learnt(one, case).review.ruling for one in (model, through_a_file(model, writer))
        ]
        assert set(rulings) != {"right", "wrong"}
        if case.stations <= 100 and model is not objectives.thirds:
            assert rulings[0] == rulings[1]
