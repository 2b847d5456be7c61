"""After `mutmut run`: fail on a survivor that has no reason here, and on a reason that has none.

A reason is for one function, and for the mutants whose changed line holds one of its texts. A text
in angle brackets is the whole line.
"""

import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Reason(NamedTuple):
    function: str
    """The last part of its module's name, and its own."""
    texts: list[str]
    why: str


def not_strict(start):
    return [f"{start}, strict=None)", f"{start}, strict=False)", f"{start}, )"]


MISSPELT = ['"XXinconclusiveXX"', '"INCONCLUSIVE"']
UNKNOWN_VERDICT = "`overall` takes any verdict that it does not know for inconclusive"
ONE_OF_EACH = "HiGHS gives one of each for each column or row"
A_GUESS = "it only shapes a guess of HiGHS's, which is checked"

REASONS = [
    Reason("search_rules.count_map", MISSPELT, UNKNOWN_VERDICT),
    Reason("search_rules.verdict", [*MISSPELT, "verdicts.append(None)"], UNKNOWN_VERDICT),
    Reason("checker.plan_revenue", not_strict("zip(*side"), "a tally's sides are equally long"),
    Reason("checker._closest_pairs", ["lead <= top_until"], "the entry that it keeps never leads"),
    Reason("checker._last_lead", [">= margin"], "at a tie, either entry is a closest one"),
    Reason("linear.quotient", ["(1, +1)"], "the general division gives the same number"),
    Reason("fares.as_fares", ["(multiple == 1) and False"], "1 times a fare is that fare"),
    Reason("fares._multiple", ["costs.get(place, 1)"], "a missing cost is no such multiple either"),
    Reason("rows._in_cards", ["default=None", "default=1.0"], "a lone constant reads the same"),
    Reason("rule.rule", ["is_out_of_work = None"], "None is false"),
    Reason("exact._show_from", ["has_a_rival = None"], "None is false"),
    Reason("rivals.guessed", ["Random(1)", "randint(2,", "1001)", ".times(-2)"], A_GUESS),
    Reason("intervals._with_loose_variables", ["<return 1>"], "an infinite bound stays infinite"),
    Reason("inspection._least_value", ["coefficient >= 0"], "no coefficient is 0"),
    Reason(
        "elimination.eliminate", ["key=None", "rest.terms, )"], "any variable may be solved for"
    ),
    Reason("optimum.cheapest", [">= _FEW_VARIABLES"], "both ways to the cheapest point are exact"),
    Reason("optimum.cheapest", ["centre=[1]"], A_GUESS),
    Reason("optimum._proved_from", ["<return>"], "after the loop it gives None too"),
    Reason(
        "region.given",
        ["variable.low < value.constant", "value.constant < variable.high"],
        "a bound that holds becomes a row that is dropped",
    ),
    Reason("region.plain_clash", ["holds_at(None)"], "a row with no terms reads no value"),
    Reason("prices.proves", ["reduced_cost >= 0"], "no reduced cost that is kept is 0"),
    Reason("implications._direction_of", ["else 2"], "a row with no terms has nothing to scale"),
    Reason("smt.least_cost", ["0, None)", "0, True)"], "z3 does not read that for a lower value"),
    Reason(
        "naming.out_of_a_frame",
        [*not_strict('x["exit"]'), *not_strict('x["cards"]'), *not_strict(".flat")],
        "a frame's columns are equally long",
    ),
    Reason("file_text.parse", not_strict("col_upper_"), ONE_OF_EACH),
    Reason("file_text.line_at", ["None, offset"], "None is the start"),
    Reason("file_text.parse", ['sub("XXXX"'], "it lands after a warning's first line"),
    Reason(
        "file_text._read_by_highs",
        ['"MODEL.MPS"', '"MODEL.LP"', '"XXlogXX"', '"LOG"'],
        "it is a scratch name, and HiGHS takes a suffix in either case",
    ),
    Reason("file_text.__init__", ["list[str] = None"], "None is false, and is never indexed"),
    Reason(
        "model_files.read_formulation", ["XXfrom_a_file", "FROM_A_FILE"], "it is a scratch name"
    ),
    Reason(
        "model_files.read_formulation",
        [*not_strict("column_names, x"), *not_strict("col_cost_)")],
        ONE_OF_EACH,
    ),
    Reason("model_files._add_variables", not_strict("kinds"), ONE_OF_EACH),
    Reason("model_files._constraints", not_strict("row_upper_"), ONE_OF_EACH),
    Reason("model_files._sums", ["lpSum(None)"], "it is an empty sum too"),
    Reason("model_files._bound", ["size > 1e100", ">= 1e+100"], "10^100 is a power of ten"),
    Reason("copying._place_the_impossible", ["count = None"], "it only saves a loop"),
    Reason(
        "copying._place_the_impossible",
        ["self._is_brief and count"],
        "it only saves a loop, or adds a variable to a copy that is not ruled on",
    ),
    Reason("copying._number", ["(1, 1)", "(0, 2)"], "the general way gives the same number"),
    Reason("copying._number", ["<return 2>"], "that copy is not ruled on"),
]

KILLED = ("killed", "timeout", "segfault", "suspicious")
"""A test failed, hung, or crashed its process."""


def function_of(mutant):
    """From 'verify.checker.x_plan_revenue__mutmut_7', or a method's '.xǁClassǁname__mutmut_7'."""
    module, name = re.fullmatch(r".*\.(\w+)\.x(?:_|ǁ\w+ǁ)(\w+)__mutmut_\d+", mutant).groups()
    return f"{module}.{name}"


def complaints(changes, reasons):
    """`changes` has the changed lines of each mutant that survived, by its name."""
    unused = {(one.function, text) for one in reasons for text in one.texts}
    excuses = set(unused)
    for mutant, change in changes.items():
        function = function_of(mutant)
        fitting = {
            (its, text) for its, text in excuses if its == function and text in f"<{change}>"
        }
        unused -= fitting
        if not fitting:
            yield f"{mutant} survived: {change}"
    for function, text in sorted(unused):
        yield f"no survivor in {function} has {text!r}: delete that reason"


def mutmut(*words):
    command = [Path(sys.executable).with_name("mutmut"), *words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def change_in(mutant):
    added = (line for line in mutmut("show", mutant) if re.match(r"\+[^+]", line))
    return " ".join(line[1:].strip() for line in added)


def main():
    results = dict(line.strip().split(": ") for line in mutmut("results", "--all", "true"))
    alive = {name: change_in(name) for name, result in results.items() if result not in KILLED}
    found = list(complaints(alive, REASONS))
    killed = len(results) - len(alive)
    print(*found, f"{len(results)} mutants: {killed} killed, {len(found)} complaints", sep="\n")
    return bool(found or not killed)


if __name__ == "__main__":
    sys.exit(main())
