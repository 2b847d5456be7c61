"""Setting a solver's options. Most pass over a bad one in silence, so each is tried first."""

import re
import subprocess
from collections.abc import Callable
from typing import Any

from solver.text import InputError, quoted


def set_option(solver: Any, option: str) -> None:
    """Set NAME=VALUE, in the solver's own words, or raise `InputError`."""
    if solver.name not in _SETTERS:
        raise InputError(f"options can be set for highs, cbc, glpk and scip, not for {solver.name}")
    name, _, value = option.partition("=")
    if complaint := _SETTERS[solver.name](solver, name, value):
        raise InputError(f"{solver.name} refuses the option {quoted(option)}: {complaint}")


def _highs(solver: Any, name: str, value: str) -> str:
    import highspy

    highs = highspy.Highs()
    highs.silent()
    if highs.getOptionType(name)[0] != highspy.HighsStatus.kOk:
        return "it has none of that name"
    if not value or highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
        return "it does not take that value"
    solver.optionsDict[name] = highs.getOptionValue(name)[1]
    return ""


def _scip(solver: Any, name: str, value: str) -> str:
    import pyscipopt

    value = {"true": "1", "false": "0"}.get(value.lower(), value)
    try:
        pyscipopt.Model().setParam(name, value)
    except KeyError:
        return "it has none of that name"
    except Exception:
        return "it does not take that value"
    solver.options = [*solver.options, f"{name}={value}"]
    return ""


def _cbc(solver: Any, name: str, value: str) -> str:
    solver.options = [*solver.options, f"{name} {value}".strip()]
    said = _run(solver.path, f"-{name}", *value.split(), "-quit").stdout
    complaints = r"No match|Multiple matches|Short match|Possible options|illegal|valid range"
    found = re.search(rf".*(?:{complaints}).*", said)
    return found[0].strip("<; ") if found else ""


def _glpk(solver: Any, name: str, value: str) -> str:
    words = [f"--{name}", *value.split()]
    solver.options = [*solver.options, *words]
    ran = _run(solver.path, *words, "--check", "--lp", "/dev/null")
    return next(
        (line for line in ran.stdout.splitlines() if re.match("Invalid|No |Only", line)), ""
    )


def _run(*words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, input="", capture_output=True, text=True)


_SETTERS: dict[str, Callable[[Any, str, str], str]] = {
    "HiGHS": _highs,
    "SCIP_PY": _scip,
    "PULP_CBC_CMD": _cbc,
    "COIN_CMD": _cbc,
    "GLPK_CMD": _glpk,
}
"""By PuLP's name. Each sets an option, and gives the solver's complaint if it has one."""
