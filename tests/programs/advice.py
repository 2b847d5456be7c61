"""Models whose failure needs its true cause, or advice that works. Each says what it is."""

import gzip
import tempfile
import time
from pathlib import Path

import pulp
from pulp import lpSum

from solver import Solution


def _build(case, cost=None, pairs=None):
    problem = pulp.LpProblem("mine")
    x = {pair: problem.add_variable("x_{}_{}".format(*pair), 0) for pair in pairs or case.pairs()}
    problem += lpSum((cost or case.fare)(*pair) * cards for pair, cards in x.items())
    for name, names, count in _rows(case, x):
        problem += lpSum(x[pair] for pair in names) == count, name
    return problem, x


def _rows(case, pairs):
    for end, counts in enumerate((case.entries, case.exits)):
        for station, count in counts.items():
            name = f"{('issued', 'taken')[end]}_{station}"
            yield name, [pair for pair in pairs if pair[end] == station], count


def _mps(case, digits=17, sign=1):
    pairs = list(case.pairs())
    rows = list(_rows(case, pairs))
    text = "NAME mine\nROWS\n N paid\n" + "".join(f" E {name}\n" for name, _, _ in rows)
    text += "COLUMNS\n"
    for i, j in pairs:
        cost = f"{sign * case.fare(i, j):.{digits}g}"
        text += f" x_{i}_{j} paid {cost} issued_{i} 1\n x_{i}_{j} taken_{j} 1\n"
    sides = "".join(f" b {name} {count:.{digits}g}\n" for name, _, count in rows)
    return f"{text}RHS\n{sides}ENDATA\n"


def _saved(text, name="model.mps"):
    path = Path(tempfile.mkdtemp(), name)
    path.write_text(text)
    return path


def six_digits(case):
    """Right, but its file keeps six digits, as OR-Tools' files do. See cases/million_and_one.in."""
    return _saved(_mps(case, digits=6))


def ten_digits(case):
    """Right, but its file keeps ten digits, as glpsol's MPS files do. See cases/ten_digits.in."""
    return _saved(_mps(case, digits=10))


def sense_dropped(case):
    """It maximises the loss, but its MPS file lacks OBJSENSE, as python-mip's and glpsol's do."""
    return _saved(_mps(case, sign=-1))


def renamed_by_its_writer(case):
    """Right, but asked for model.mps, python-mip writes model.mps.mps.gz."""
    path = Path(tempfile.mkdtemp(), "model.mps")
    Path(f"{path}.mps.gz").write_bytes(gzip.compress(_mps(case).encode()))
    return path


def on_both_sides(case):
    """Right: spare rows hold x_3_3 twice, in and out. cases/chain.in has over ten such rows."""
    pairs = list(case.pairs())
    paid = " + ".join(f"{case.fare(i, j)} x_{i}_{j}" for i, j in pairs)
    text = f"Minimize\n {paid}\nSubject To\n"
    for name, names, count in _rows(case, pairs):
        text += f" {name}: {' + '.join(f'x_{i}_{j}' for i, j in names)} = {count}\n"
    for at in sorted(case.entries.keys() & case.exits.keys()):
        issued = "".join(f" + x_{i}_{j}" for i, j in pairs if i == at)
        taken = "".join(f" - x_{i}_{j}" for i, j in pairs if j == at)
        text += f" net_{at}:{issued}{taken} = {case.entries[at] - case.exits[at]}\n"
    return _saved(f"{text}End\n", "model.lp")


def tiny_coefficients(case):
    """Right: each row is divided by its count. HiGHS drops the 10^-9 of cases/billion.in."""
    problem = pulp.LpProblem("mine")
    x = {pair: problem.add_variable("x_{}_{}".format(*pair), 0) for pair in case.pairs()}
    problem += lpSum(case.fare(*pair) * cards for pair, cards in x.items())
    for name, names, count in _rows(case, x):
        problem += lpSum(x[pair] for pair in names) * (1 / count) == 1, name
    return problem, x


def slow_on_long_lines(case):
    """Right, but a long line times out, as it does with a variable for every two stations."""
    if case.stations > 1000:
        time.sleep(600)
    return _build(case, case.fare)


def in_thousands(case):
    """Right: costs are fares / 1,000."""
    return _build(case, lambda i, j: case.fare(i, j) / 1000)


def off_by_one(case):
    """Its plans are optimal, but each stop costs 1 too little."""
    return _build(case, lambda i, j: case.fare(i, j) - (j - i))


def off_by_one_with_a_claim(case):
    """The same, and so its claim is wrong."""
    problem, _ = off_by_one(case)
    return Solution(problem, loss=case.honest - problem.objective)


def small_penalty(case):
    """Wrong on cases/long_gap.in: a backward card costs only 10^6."""
    pairs = [(i, j) for i in case.entries for j in case.exits]
    return _build(case, lambda i, j: case.fare(i, j) if i <= j else 1e6, pairs)


def small_m(case):
    """Wrong on cases/thousand.in: its M is 100."""
    problem, x = _build(case)
    for pair, cards in x.items():
        used = problem.add_variable("used_{}_{}".format(*pair), cat="Binary")
        problem += cards <= 100 * used, "link_{}_{}".format(*pair)
    return problem, x


def solved_by_itself(case):
    """Right, but it solves in doubles and returns a plan, so large numbers beat it."""
    problem, x = _build(case)
    problem.solve(pulp.HiGHS(msg=False))
    return {pair: round(cards.varValue) for pair, cards in x.items()}


def only_by_integers(case):
    """Right only through its switches. On cases/twelve.in, z3 reaches its bound on work."""
    problem, x = _build(case, lambda i, j: j - i)
    used = {pair: problem.add_variable("used_{}_{}".format(*pair), cat="Binary") for pair in x}
    for a, b in x:
        problem += x[a, b] <= 2 * sum(case.entries.values()) * used[a, b]
        for c, d in x:
            if a < c <= b < d:
                problem += used[a, b] + used[c, d] <= 1
    return problem, x
