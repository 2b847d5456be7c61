"""What came of shrinking a file."""

from dataclasses import dataclass
from typing import Any

from verify.judge import Stop, Verdict, run_verdict
from verify.report.comparison import stop_json
from verify.report.counterexample import Counterexample


@dataclass(frozen=True)
class Shrinking:
    counterexample: Counterexample | None
    stop: Stop

    @property
    def verdict(self) -> Verdict:
        found = self.counterexample
        return run_verdict([found.verdict if found else "agree"], self.stop)

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "verdict": self.verdict,
            "interrupted": self.stop.interrupted,
            "stopped": stop_json(self.stop),
            "counterexample": self.counterexample and self.counterexample.to_json(),
        }
