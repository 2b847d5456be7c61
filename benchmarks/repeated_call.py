"""Call `compare` again and again with a user's formulation, as a Hypothesis test does.

It prints the median seconds of a call, from the second on.
"""

import sys
import time
from statistics import median

from solver import Case
from verify import compare

CALLS = 21


def main(model: str) -> None:
    seconds = []
    for riders in range(1, CALLS + 1):
        start = time.perf_counter()
        comparison = compare(Case(6, [(1, 3, riders), (3, 6, 1)]), [model])
        seconds.append(time.perf_counter() - start)
        assert comparison.verdict == "agree"
    print(median(seconds[1:]))


if __name__ == "__main__":
    main(sys.argv[1])
