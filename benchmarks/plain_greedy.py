"""Baseline: the stack greedy as a contestant would write it, from stdin to stdout."""

import sys


def main() -> None:
    numbers = map(int, sys.stdin.buffer.read().split())
    for case in range(1, next(numbers) + 1):
        n, m = next(numbers), next(numbers)
        loss = 0
        events = []
        for _ in range(m):
            origin, end, riders = next(numbers), next(numbers), next(numbers)
            d = end - origin
            loss += riders * (d * n - d * (d - 1) // 2)
            events.append((origin, 0, riders))
            events.append((end, 1, riders))
        events.sort()
        stack = []
        for station, leaving, riders in events:
            if not leaving:
                stack.append([station, riders])
                continue
            while riders:
                top = stack[-1]
                cards = min(riders, top[1])
                d = station - top[0]
                loss -= cards * (d * n - d * (d - 1) // 2)
                riders -= cards
                top[1] -= cards
                if not top[1]:
                    stack.pop()
        print(f"Case #{case}: {loss % 1000002013}")


if __name__ == "__main__":
    main()
