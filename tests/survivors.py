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
}


def mutmut(*words):
    command = [Path(sys.executable).with_name("mutmut"), *words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def main():
    results = dict(line.strip().split(": ") for line in mutmut("results", "--all", "true"))
    alive = [name for name, result in results.items() if result not in ("killed", "timeout")]
    unexplained = 0
    for name in alive:
        change = " ".join(line[1:].strip() for line in mutmut("show", name) if line[:2] == "+ ")
        reason = next((why for text, why in SAME_BEHAVIOUR.items() if text in change), None)
        unexplained += reason is None
        print(f"{name}: {reason or f'SURVIVED: {change}'}")
    killed = len(results) - len(alive)
    print(f"{len(results)} mutants: {killed} killed, {unexplained} survivors that change behaviour")
    return bool(unexplained or not killed)


if __name__ == "__main__":
    sys.exit(main())
