"""Right formulations of unusual shapes, and mistakes besides those in formulations.py."""

import pulp


def _start(case, *, sense=pulp.LpMinimize, pairs=None, low=0, cat="Continuous"):
    program = pulp.LpProblem("swaps", sense)
    pairs = pairs or list(case.pairs())
    return program, {(i, j): program.add_variable(f"c_{i}_{j}", low, cat=cat) for i, j in pairs}


def _balance(program, x, case, scale=lambda cards: 1):
    for end, counts in enumerate((case.entries, case.exits)):
        for station, cards in counts.items():
            moved = pulp.lpSum(scale(cards) * x[pair] for pair in x if pair[end] == station)
            program += moved == scale(cards) * cards, f"{('issued', 'taken')[end]}_{station}"
    return program, x


def _revenue(x, case):
    return pulp.lpSum(case.fare(min(pair), max(pair)) * x[pair] for pair in x)


def _textbook(case, **options):
    program, x = _start(case, **options)
    program += _revenue(x, case)
    return _balance(program, x, case)


def maximises_the_loss(case):
    program, x = _start(case, sense=pulp.LpMaximize)
    program += case.honest - _revenue(x, case)
    return _balance(program, x, case)


def in_integers(case):
    return _textbook(case, cat="Integer")


def scaled(case):
    program, x = _start(case)
    program += pulp.lpSum(case.fare(*pair) / 7 * x[pair] for pair in x)
    return _balance(program, x, case, scale=lambda cards: 1 / 3)


def by_a_bound(case):
    program, x = _start(case)
    paid = program.add_variable("paid")
    program += paid
    program += paid >= _revenue(x, case), "pays"
    return _balance(program, x, case)


def by_changes(case, sign=1):
    """Each pair's cards are the honest ones, plus some and minus others."""
    program, more = _start(case)
    x = {pair: more[pair] - program.add_variable(f"less_{pair[0]}_{pair[1]}", 0) for pair in more}
    for entry, exit, riders in case.journeys:
        x[entry, exit] += riders
    for pair in x:
        program += x[pair] >= 0
    program += sign * _revenue(x, case)
    return _balance(program, x, case)


def maximises_the_revenue(case):
    return _textbook(case, sense=pulp.LpMaximize)


def changes_for_the_worse(case):
    return by_changes(case, sign=-1)


def changes_capped(case):
    program, x = by_changes(case)
    for (i, j), cards in x.items():
        program += cards <= 10, f"cap_{i}_{j}"
    return program, x


def binary(case):
    return _textbook(case, cat="Binary")


def no_lower_bound(case):
    return _textbook(case, low=None)


def goes_backwards(case):
    program, x = _start(case, pairs=[(i, j) for i in case.entries for j in case.exits])
    program += pulp.lpSum(case.fare(*pair) * x[pair] for pair in x if pair[0] <= pair[1])
    return _balance(program, x, case)


def no_objective(case):
    return _balance(*_start(case), case)


def big_m_too_small(case):
    program, x = _textbook(case)
    for (i, j), cards in x.items():
        program += cards <= 10 * program.add_variable(f"open_{i}_{j}", cat="Binary"), f"cap_{i}_{j}"
    return program, x


def at_most(case):
    program, x = _start(case)
    program += _revenue(x, case)
    for entry, cards in case.entries.items():
        program += pulp.lpSum(x[pair] for pair in x if pair[0] == entry) <= cards
    return program, x


def in_tenths(case):
    """Its variables count tenths of a card, so even the cards are rounded."""
    program, tenths = _start(case)
    program += _revenue(tenths, case)
    for end, counts in enumerate((case.entries, case.exits)):
        for station, cards in counts.items():
            program += pulp.lpSum(tenths[p] for p in tenths if p[end] == station) == 10 * cards
    return program, {pair: 0.1 * variable for pair, variable in tenths.items()}
