import re
import subprocess

import highspy
import pytest

from solver import Case, FaresByStops, format_cases, read_cases
from solver.transit import read_ridership
from tests.support import DATA, LINE, SAMPLE, tool
from verify import export, generate, solve

CASES = [
    *read_cases(SAMPLE),
    *generate(6, seed=1, families=["small"]),
    read_ridership(*LINE[::2]).case,
    Case(3, [(1, 2, 1), (2, 3, 2)], FaresByStops((5, 1, 9)), ("a\nEnd", "é\rp min", "\\ *")),
]


def optimum_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def optimum_by_glpk(path):
    report = path.with_suffix(".txt")
    subprocess.run([tool("glpsol"), "--mincost", path, "-o", report], check=True, stdout=-1)
    return int(re.search(r"OPTIMAL\nObjective: +(\d+)", report.read_text())[1])


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    ("format", "optimum"),
    [("lp", optimum_by_highs), ("mps", optimum_by_highs), ("dimacs", optimum_by_glpk)],
)
def test_real_readers_find_the_same_optimum(case, format, optimum, tmp_path):
    path = tmp_path / f"case.{format}"
    path.write_text("".join(export(case, format)))
    assert case.honest - optimum(path) == solve(case)


@pytest.mark.parametrize("format", ["lp", "mps", "dimacs"])
def test_a_model_of_gigabytes_is_refused_at_once(format, cli, tmp_path):
    case = Case(10**9, [(k, 10**9 - k, 1) for k in range(1, 30_001)])
    (tmp_path / "a.in").write_text(format_cases([case]))
    ran = cli("export", "a.in", "--format", format)
    assert ran.status == 2
    assert ran.out == ""
    assert "900,000,000 pairs" in ran.err


@pytest.mark.parametrize("format", ["lp", "mps", "dimacs"])
def test_integers_are_written_in_full_with_a_warning(format, cli):
    case = read_cases(DATA / "arithmetic.in")[0]
    ran = cli("export", DATA / "arithmetic.in", "--case", 1, "--format", format)
    assert all(str(case.fare(i, j)) in ran.out for i in case.entries for j in case.exits)
    assert "more than a double holds" in ran.err
    assert cli("export", SAMPLE, "--case", 1, "--format", format).err == ""
