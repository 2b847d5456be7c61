"""A modeller's own script: it builds a formulation with PuLP and solves it, with no check."""

import runpy
import sys

import pulp

from solver import read_cases


def main(style: str, path: str, cases: str) -> None:
    formulate = runpy.run_path("tests/programs/styles.py")[style]
    for case in read_cases(path)[: int(cases)]:
        returned = formulate(case)
        problem = returned[0] if isinstance(returned, tuple) else returned
        problem.solve(pulp.HiGHS(msg=False))
        print(pulp.value(problem.objective))


if __name__ == "__main__":
    main(*sys.argv[1:])
