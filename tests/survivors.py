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
    "place = min(rest.terms, ": "any variable may be solved for; the choice is for speed",
    "if terms else 2": "a row with no terms has no direction to scale",
    "if coefficient >= 0": "no coefficient is 0",
    "if reduced_cost >= 0": "no reduced cost that is kept is 0",
    "if bottom in (1, +1)": "the general division gives the same number",
    ">= _FEW_VARIABLES": "either way finds the cheapest point",
    "Expression(x.terms), None)": "a row with no sense is taken as an equation",
    "cards=None)": "a ray's region has no cards to read",
    "down = -2 if": "a ray may have any length",
    "up = 2 if": "a ray may have any length",
    "Variable(None, ": "that variable's name is not read",
    "is_integer=None": "None is false",
    "variable.low < value.constant": "a bound that holds becomes a row that is dropped",
    "value.constant < variable.high": "a bound that holds becomes a row that is dropped",
    "row.holds_at(None)": "a row with no terms reads no value",
    "z3.OptimizeObjective(solver, 0, ": "z3 does not read that flag for a lower value",
    "costs.get(place, 1) / fare": "the missing cost then fails to be that multiple",
    "a_card.values()), default=": "a row with no terms reads the same as it stands",
    "min(moves, ": "a row that has a price has terms",
    "size > 1e100": "10^100 is a power of ten",
    "size >= 1e+100": "it is the same number",
    'count("\\n", None,': "None is the start",
    "lpSum(None)": "it is an empty sum too",
    "_indices: list[str] = None": "None is false",
    "is_out_of_work = None": "None is false",
    "has_a_rival = None": "None is false",
    "_UNSHOWN.search(said) or not": "a second reading of a file with no repeats says the same",
    '_UNSHOWN.sub("XXXX"': "it lands after the first line of a warning, which alone is read",
    "packed.read(": "any more than the limit is refused",
    'kind == "': "no error of HiGHS's has a harmless warning's words",
    **dict.fromkeys(
        ["centre=[1]", "Random(1)", "weights.randint(", ".times(-2)"],
        "it only shapes a guess of HiGHS's, which is checked",
    ),
    **dict.fromkeys(
        [
            "(multiple == 1) and False",
            "number in (1, 1)",
            "number in (0, 2)",
            "count = None",
            "_is_brief and count",
            "or 1) <= glaring.discount",
            "or 0) < glaring.discount",
        ],
        "it is a short cut to the same result",
    ),
    **dict.fromkeys(
        ["variable.low > 0", "variable.low >= 1", "variable.high < 0", "sign = None"],
        "a size is then left to z3, which is slower and finds the same",
    ),
    **dict.fromkeys(
        ["zip(parsed.", "zip(x, map(float"], "HiGHS gives one of each for each column or row"
    ),
    **dict.fromkeys(
        ['"MODEL.', 'Path(folder, "XXlog', 'Path(folder, "LOG', "from_a_fileXX", "FROM_A_FILE"],
        "it is a scratch name",
    ),
    **dict.fromkeys(
        ["clean.write_text(", "log.read_text(errors="], "the two differ only in another locale"
    ),
}

BY_NAME = {
    "verify.formulations.algebra.optimum.x__proved_from__mutmut_23": "either way it gives None",
    "verify.formulations.solving.copying.xǁCopierǁ_number__mutmut_10": "that copy is not ruled on",
}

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
