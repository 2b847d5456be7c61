"""The judge. The names below are public; see docs/api.md.

Each is imported on first use, so that `ticketswap solve` starts as fast as a script.
"""

import importlib

TYPE_CHECKING = False
if TYPE_CHECKING:
    from verify.checker import Refuted as Refuted
    from verify.interchange.export import export as export
    from verify.jobs.check_solution import check_solution as check_solution
    from verify.jobs.compare import compare as compare
    from verify.jobs.shrink import shrink as shrink
    from verify.jobs.solve import solve as solve
    from verify.jobs.suite import assert_optimal as assert_optimal
    from verify.jobs.suite import verify as verify
    from verify.jobs.survey import survey as survey
    from verify.maps.limits import Limits as Limits
    from verify.maps.sequences import EveryMap as EveryMap
    from verify.maps.sequences import generate as generate
    from verify.programs.program import Program as Program
    from verify.proofs import check as check
    from verify.proofs import write_proof as write_proof
    from verify.report.explanation import explain as explain
    from verify.report.html import write_html as write_html
    from verify.report.survey_csv import write_csv as write_csv

_HOMES = {
    "EveryMap": "maps.sequences",
    "Limits": "maps.limits",
    "Program": "programs.program",
    "Refuted": "checker",
    "assert_optimal": "jobs.suite",
    "check": "proofs",
    "check_solution": "jobs.check_solution",
    "compare": "jobs.compare",
    "explain": "report.explanation",
    "export": "interchange.export",
    "generate": "maps.sequences",
    "shrink": "jobs.shrink",
    "solve": "jobs.solve",
    "survey": "jobs.survey",
    "verify": "jobs.suite",
    "write_csv": "report.survey_csv",
    "write_html": "report.html",
    "write_proof": "proofs",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'verify' has no attribute {name!r}")
    return getattr(importlib.import_module(f"verify.{_HOMES[name]}"), name)
