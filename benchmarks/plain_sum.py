"""Baseline: a plain `csv.reader` loop that adds up an hourly list by pair of stations."""

import csv
import sys
from collections import defaultdict


def main() -> None:
    riders: dict[tuple[str, str], int] = defaultdict(int)
    with open(sys.argv[1], newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for _, _, origin, destination, count in rows:
            riders[origin, destination] += int(count)
    print(sum(riders.values()))


if __name__ == "__main__":
    main()
