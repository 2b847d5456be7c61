"""The recipe in docs/architecture.md adds a family, and changes no map of a released seed."""

import shutil
import subprocess
import sys

import pytest

from tests.support import PACKAGES, ROOT

DRAW = """
import hashlib, sys
from solver import format_cases
from verify import Program, generate
from verify.maps.sequences import MapChoice
from verify.programs.program import subject_of

for_a_program = MapChoice(7).source(subject_of(Program(sys.executable), False).dealing.families)
for maps in (
    generate(40, 7),
    generate(40, 7, limits="small"),
    [for_a_program.draw(index)[1] for index in (*range(17), *range(298, 315))],
):
    print(hashlib.sha256(format_cases(maps).encode()).hexdigest()[:16])
"""
RELEASED = ["0e14e71bba13fe64", "ed81390ad4cc7e1e", "dee358a6f6cc3df6"]
"""What that prints at f09a200."""


@pytest.mark.parametrize("most_journeys", ["FEW_JOURNEYS", "MOST_JOURNEYS"])
def test_a_family_that_is_added_is_drawn_only_by_name(most_journeys, tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    families = tmp_path / "verify/maps/families.py"
    entry = f'    "new": Family(lambda _: Case(9, [(1, 9, 1)]), {most_journeys}),\n'
    families.write_text(families.read_text().replace('    "small": F', f'{entry}    "small": F'))
    script = f"{DRAW}print(generate(1, 7, ['new'])[0].stations)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed.split() == [*RELEASED, "9"]
