"""A wrong model: each leaver hands in the oldest card on the train."""

from collections import deque


def plan(case):
    cards = deque(case.entries.items())
    for exit, leavers in case.exits.items():
        while leavers:
            entry, held = cards.popleft()
            used = min(held, leavers)
            if held > used:
                cards.appendleft((entry, held - used))
            leavers -= used
            yield entry, exit, used
