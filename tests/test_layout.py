"""What import-linter cannot hold of the layout."""

import re
from collections import Counter

from tests.support import ROOT


def test_no_two_classes_share_a_name():
    files = [
        path for name in ("solver", "models", "verify") for path in (ROOT / name).rglob("*.py")
    ]
    names = Counter(re.findall(r"(?m)^class (\w+)", "\n".join(path.read_text() for path in files)))
    assert len(names) > 50
    assert [name for name, uses in names.items() if uses > 1] == []
