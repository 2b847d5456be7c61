"""After `mutmut run`: count the mutants, and fail on any survivor that is not explained here."""

import subprocess
import sys
from pathlib import Path

SAME_BEHAVIOUR = {
    "zip(*side, strict=None)": "a tally's two sides are equally long",
    "zip(*side, strict=False)": "a tally's two sides are equally long",
    "zip(*side, )": "a tally's two sides are equally long",
    "if lead <= top_until": "the entry that it keeps is popped before it can lead",
    "fare(earlier, s) >= margin": "at a tie, either entry is a closest one",
    "verdicts.append(None)": "an unknown verdict counts as inconclusive",
    'verdicts.append("XXinconclusiveXX")': "an unknown verdict counts as inconclusive",
    'verdicts.append("INCONCLUSIVE")': "an unknown verdict counts as inconclusive",
    "error := max(errors, default=": "a pair with no variable does not move",
    "place = min(rest.terms, ": "any variable may be solved for; the choice is for speed",
    "if terms else 2": "a row with no terms has no direction to scale",
    "values()), default=2)": "a row with no terms has no room to scale",
    "if coefficient >= 0": "no coefficient is 0",
    "if bottom in (1, +1)": "the general division gives the same number",
    ">= _FEW_VARIABLES": "either way finds the cheapest point",
    "if not (self._margins or blur)": "with no blur, no cost is faint",
    "self._reduced[place] >= 0": "only a variable with a reduced cost is asked about",
    "cost >= 0 and move": "a cost of 0 saves nothing",
    "cost <= 0 and move": "a cost of 0 saves nothing",
    "self._savings: dict[int, Number] = None": "it is set before it is read",
    "Expression({index: 2})": "twice a price is 0 just when the price is",
    "self._prices[index] -= amount": "only a price's size is read",
    "zip(self._rows, self._prices, ": "each row has one price",
    "if price or row.give": "a row with no give has no rounded number",
    "Expression(x.terms), None)": "a row with no sense is taken as an equation",
    "cards=None)": "a ray's region has no cards to read",
    "down = -2 if": "a ray may have any length",
    "up = 2 if": "a ray may have any length",
    "Variable(None, down": "a step's name is not read",
    "is_integer=None": "None is false",
    "variable.low < value.constant": "a bound that holds becomes a row that is dropped",
    "value.constant < variable.high": "a bound that holds becomes a row that is dropped",
    "row.holds_at(None)": "a row with no terms reads no value",
    "if (row.give) or True": "a give of 0 stays 0",
    "z3.OptimizeObjective(solver, 0, ": "z3 does not read that flag for a lower value",
    **dict.fromkeys(
        ["centre=[1]", "Random(1)", "weights.randint(", ".times(-2)"],
        "it only shapes a guess of HiGHS's, which is checked",
    ),
}

BY_NAME = {}

KILLED = ("killed", "timeout", "segfault", "suspicious")
"""A test failed, hung, or crashed its process."""


def mutmut(*words):
    command = [Path(sys.executable).with_name("mutmut"), *words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def main():
    results = dict(line.strip().split(": ") for line in mutmut("results", "--all", "true"))
    alive = [name for name, result in results.items() if result not in KILLED]
    unexplained = 0
    for name in alive:
        change = " ".join(line[1:].strip() for line in mutmut("show", name) if line[:2] == "+ ")
        reason = next(
            (why for text, why in SAME_BEHAVIOUR.items() if text in change), BY_NAME.get(name)
        )
        unexplained += reason is None
        print(f"{name}: {reason or f'SURVIVED: {change}'}")
    killed = len(results) - len(alive)
    print(f"{len(results)} mutants: {killed} killed, {unexplained} survivors that change behaviour")
    return bool(unexplained or not killed)


if __name__ == "__main__":
    sys.exit(main())
