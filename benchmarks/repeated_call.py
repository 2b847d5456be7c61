"""Call `compare` again and again with a user's formulation, as a Hypothesis test does.

It prints the median seconds of a call from the second on, and of the model's own work in one:
building the formulation and solving it.
"""

import time
from statistics import median

from solver import Case
from verify import compare

CALLS = 21
MODEL = "examples/pulp_model.py:plan"


def main() -> None:
    calls, work = [], []
    for riders in range(1, CALLS + 1):
        start = time.perf_counter()
        comparison = compare(Case(6, [(1, 3, riders), (3, 6, 1)]), [MODEL])
        calls.append(time.perf_counter() - start)
        work.append(comparison.cases[0].results[MODEL].seconds)
        assert comparison.verdict == "agree"
    print(median(calls[1:]), median(work[1:]))


if __name__ == "__main__":
    main()
