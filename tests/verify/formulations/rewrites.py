"""Ways to write a formulation again, which keep its meaning."""

import math
from dataclasses import replace

from verify.formulations.linear import Constraint, Expression, Sense, Variable, exact

FACTORS = [3, 0.1, 1 / 3, 1e-6, 1e7, 2**0.5]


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


def change_a_unit(program, rng):
    """A variable that is not an integer counts in another unit."""
    places = [at for at, one in enumerate(program.variables) if not one.is_integer]
    if not places:
        return program
    place = rng.choice(places)
    unit = rng.choice([1000, 0.1, 1 / 3])

    def scaled(expression):
        terms = {
            at: exact(float(a) * unit) if at == place else a for at, a in expression.terms.items()
        }
        return Expression(terms, expression.constant)

    variables = list(program.variables)
    name, *bounds, _ = variables[place]
    variables[place] = Variable(
        name, *(b if math.isinf(b) else exact(b / unit) for b in bounds), False
    )
    return replace(
        program,
        variables=variables,
        constraints=[
            replace(row, expression=scaled(row.expression)) for row in program.constraints
        ],
        objective=scaled(program.objective),
        cards={pair: scaled(x) for pair, x in program.cards.items()},
        attempt=replace(program.attempt, values=None),
    )


def with_rows(program, *rows):
    more = [
        Constraint("", Expression({at: exact(a) for at, a in terms.items()}, constant), sense)
        for terms, constant, sense in rows
    ]
    return replace(program, constraints=[*program.constraints, *more])


def hold_the_objective_in_a_variable(program, rng):
    """And split that for the books."""
    total, net, tax = range(len(program.variables), len(program.variables) + 3)
    for name in ("total", "net", "tax"):
        program = with_variable(program, Variable(name, -math.inf, math.inf, False))
    share = rng.choice([0.7, 1 / 3, 0.175])
    program = with_rows(
        program,
        ({**program.objective.terms, total: -1}, 0, Sense.EQUAL),
        ({net: 1, total: -share}, 0, Sense.EQUAL),
        ({tax: 1, total: share - 1}, 0, Sense.EQUAL),
        ({net: 1, tax: 1, total: -1}, 0, Sense.EQUAL),
    )
    return replace(program, objective=Expression({net: 1, tax: 1}))


def add_a_switch(program, rng):
    """It is free to open, and its M is far more than any count."""
    switch = len(program.variables)
    x = rng.choice([Expression({}), *program.cards.values()])
    link = {**x.terms, switch: -(10.0 ** rng.choice([16, 30]))}, x.constant, Sense.AT_MOST
    return with_rows(with_variable(program, Variable("switch", 0, 1, True)), link)


def add_a_penalty_that_buys_nothing(program, rng):
    penalty = exact(10.0 ** rng.choice([17, 30])) * (-1 if program.maximises else 1)
    terms = {**program.objective.terms, len(program.variables): penalty}
    program = with_variable(program, Variable("spare", 0, math.inf, False))
    return replace(program, objective=Expression(terms, program.objective.constant))


def add_a_variable_that_is_fixed_at_0(program, rng):
    def with_it(row):
        terms = {**row.expression.terms, len(program.variables): exact(rng.choice([1e9, -1e16]))}
        return [replace(row, expression=Expression(terms, row.expression.constant))]

    return with_variable(with_row(program, rng, with_it), Variable("fixed", 0, 0, False))


KEEP_EVERY_DIGIT = [
    negate_and_maximise,
    split_an_equality,
    add_a_slack,
    add_an_unused_variable,
    rename_and_reorder,
]
IN_DOUBLES = [
    scale_a_row,
    scale_the_objective,
    change_a_unit,
    hold_the_objective_in_a_variable,
    add_a_switch,
    add_a_penalty_that_buys_nothing,
    add_a_variable_that_is_fixed_at_0,
]
REWRITES = [*IN_DOUBLES, *KEEP_EVERY_DIGIT]
