"""Solutions to exported models, as the solvers really write them."""

import subprocess

import highspy
import pyscipopt
import pytest

from solver import Case, format_cases
from tests.support import SAMPLE, tool

CASE = Case(10**6, [(1, 700_000, 9), (600_000, 999_999, 2), (5, 600_000, 1), (5, 999_999, 4)])


def by_highs(style):
    def write(model, solution):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(model)
        highs.run()
        highs.writeSolution(solution, style)

    return write


def by_command(name, *words):
    def write(model, solution):
        command = [tool(name), *(word.format(model, solution) for word in words)]
        subprocess.run(command, check=True, capture_output=True)

    return write


def by_lp_solve(*options):
    def write(model, solution):
        with open(solution, "w") as file:
            subprocess.run([tool("lp_solve"), "-fmps", model, *options], stdout=file)

    return write


def by_scip(model, solution):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(model)
    scip.optimize()
    scip.writeBestSol(solution)


@pytest.mark.parametrize(
    ("format", "solver"),
    [
        *(("lp", by_highs(style)) for style in range(5)),
        ("mps", by_highs(0)),
        ("mps", by_scip),
        *(("mps", by_lp_solve(option)) for option in ("-S2", "-S3", "-S4", "-S7")),
        ("lp", by_command("cbc", "{0}", "solve", "solu", "{1}")),
        *(
            ("lp", by_command("cbc", "{0}", "solve", "printingOptions", how, "solu", "{1}"))
            for how in ("all", "csv")
        ),
        *(
            (format, by_command("glpsol", option, "{0}", output, "{1}"))
            for format, option in (("lp", "--lp"), ("mps", "--freemps"), ("dimacs", "--mincost"))
            for output in ("-o", "-w")
        ),
    ],
)
def test_what_solvers_write(format, solver, cli, tmp_path):
    (tmp_path / "a.in").write_text(format_cases([CASE]))
    cli("export", "a.in", "--format", format, "--out", f"a.{format}")
    solver(f"a.{format}", "a.sol")
    ran = cli("check", "a.in", "--solution", "a.sol")
    assert (ran.status, ran.out[:8]) == (0, "optimal:"), ran


@pytest.mark.parametrize(
    "solver",
    [
        by_scip,
        by_highs(0),
        by_lp_solve("-S3"),
        *(by_command("glpsol", "--freemps", "{0}", output, "{1}") for output in ("-o", "-w")),
    ],
)
def test_what_solvers_write_when_they_find_nothing(solver, cli, tmp_path):
    model = cli("export", SAMPLE, "--case", 3, "--format", "mps").out
    (tmp_path / "a.mps").write_text(model.replace("cards to_9 1", "cards to_9 5"))
    solver("a.mps", "a.sol")
    ran = cli("check", SAMPLE, "--case", 3, "--solution", "a.sol")
    assert (ran.status, ran.out[:10]) == (3, "no answer:"), ran


def test_glpk_is_beaten_far_below_2_to_the_53(cli, tmp_path):
    (tmp_path / "a.in").write_text("1  1000000 2  1 999999 3  2 1000000 2")
    assert "tolerance" in cli("export", "a.in", "--format", "dimacs", "--out", "a.min").err
    by_command("glpsol", "--mincost", "{0}", "-o", "{1}")("a.min", "a.sol")
    ran = cli("check", "a.in", "--solution", "a.sol")
    assert (ran.status, ran.out) == (1, "beaten: its plan loses 0; the proved loss is 2\n")


@pytest.mark.parametrize(
    ("text", "status", "said"),
    [
        ("# mine\nx_1_7 1\n\nx_1_9 = 1.0\r\nx_6_7,1e0\nx_6_9 -0", 0, "optimal"),
        ("objective value: 107\nx_1_7 1 \t(obj:45)\nx_1_9 1\nx_6_7 1", 0, "optimal"),
        ("Actual values of the variables: \nx_1_7 1 \nx_1_9 1\nx_6_7 1\n \nDual", 0, "optimal"),
        ("x_1_7 2\nx_6_9 1", 1, "beaten: its plan loses 0; the proved loss is 10"),
        ("x_1_7 2", 1, "infeasible: the plan hands in 0 cards from station 6"),
        ("x_1_7 2\nx_6_9 1\nx_2_3 1", 1, "infeasible"),
        ("x_1_7 1.00000000000000000001\nx_1_9 1\nx_6_7 1", 1, "not a whole number"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", 3, "no answer"),
        ("x_1_7 1\nx_1_7 1", 2, "a.sol:2: x_1_7 is given twice"),
        ("x_1_7 1\nx_1_9 one", 2, "a.sol:2: expected a variable and its value"),
        ("x_1_7 1,5", 2, "a.sol:1: expected"),
        ("# nothing", 2, "there is no variable"),
        ("s bas 1 1 f f 0\nj 1 b 1 0", 2, "it has 1 columns, but this case's model has 4"),
    ],
)
def test_plain_lines(text, status, said, cli, tmp_path):
    (tmp_path / "a.sol").write_text(text)
    ran = cli("check", SAMPLE, "--case", 3, "--solution", "a.sol")
    assert ran.status == status, ran
    assert said in ran.out + ran.err
