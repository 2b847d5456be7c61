"""The judge. The names below are public; see docs/api.md.

Each is imported on first use, so that `ticketswap solve` starts as fast as a script.
"""

import importlib

TYPE_CHECKING = False
if TYPE_CHECKING:
    from verify.campaign import verify as verify
    from verify.checker import Refuted as Refuted
    from verify.comparison import compare as compare
    from verify.counterexample import shrink as shrink
    from verify.explanation import explain as explain
    from verify.exporting import export as export
    from verify.maps import EveryMap as EveryMap
    from verify.maps import generate as generate
    from verify.program import Program as Program
    from verify.proofs import check as check
    from verify.proofs import write_proof as write_proof
    from verify.report import write_html as write_html
    from verify.solving import solve as solve

_HOMES = {
    "EveryMap": "maps",
    "Program": "program",
    "Refuted": "checker",
    "check": "proofs",
    "compare": "comparison",
    "explain": "explanation",
    "export": "exporting",
    "generate": "maps",
    "shrink": "counterexample",
    "solve": "solving",
    "verify": "campaign",
    "write_html": "report",
    "write_proof": "proofs",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'verify' has no attribute {name!r}")
    return getattr(importlib.import_module(f"verify.{_HOMES[name]}"), name)
