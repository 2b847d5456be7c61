"""What to write instead, where a model that was written for PuLP 3 fails on PuLP 4."""

import re
import sys

_OR_GO_BACK = "install 'pulp<4'"

_INSTEAD = {
    r"no longer exists": (
        "on PuLP 4 a variable belongs to the problem that made it: "
        "return that problem itself, and not a copy"
    ),
    r"LpVariable' has no attribute '(dicts?|matrix)'": (
        f"PuLP 4 has problem.add_variable_{{}}(...) in its place: write that, or {_OR_GO_BACK}"
    ),
    r"LpVariable.__init__|'str' object is not an instance of 'Variable'": (
        "PuLP 4 has problem.add_variable(...) in place of LpVariable(...): "
        f"write that, or {_OR_GO_BACK}"
    ),
    r"'PULP_CBC_CMD'": (
        f"PuLP 4 has no CBC of its own: return the problem unsolved, use HiGHS, or {_OR_GO_BACK}"
    ),
    r"'LpStatus\w*'|'LpProblem' object has no attribute 'status'": (
        f"on PuLP 4 the status is in what solve() returns: read it there, or {_OR_GO_BACK}"
    ),
    r"'pulp'|'Lp\w+'|'function' object (has no attribute '(items|keys|values)'|is not)": (
        f"if it was written for PuLP 3, {_OR_GO_BACK}"
    ),
}


def advice_on(error: BaseException) -> str:
    is_pulp_4 = hasattr(getattr(sys.modules.get("pulp"), "LpVariable", None), "id")
    if is_pulp_4 and isinstance(
        error, AttributeError | ImportError | NameError | TypeError | ValueError
    ):
        for pattern, advice in _INSTEAD.items():
            if found := re.search(pattern, str(error)):
                return advice.format(*found.groups())
    return ""
