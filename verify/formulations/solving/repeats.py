"""An LP file with no variable twice in a row, to hear what else HiGHS has to say of it.

HiGHS shows only ten warnings. A variable that is repeated in a row earns a harmless one, so ten of
those could hide one that matters.

>>> without_repeats("min\\n x\\nst\\n x - 2x + y >= 1\\nbounds\\n x <= 3\\nend", {"x", "y"})
'min\\n x\\nst\\n x#1 - 2x#2 + y >= 1\\nbounds\\n x <= 3\\nend'
"""

import re
from collections.abc import Set
from itertools import count

_AFTER_THE_ROWS = re.compile(
    r"(?im)^[ \t]*(?:bounds?|gen(?:erals?)?|integers?|bin(?:ary|aries)?|semi\S*|sos|end)(?=\s|$)"
)
_NUMBER_OR_NAME = re.compile(
    r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\s\d.+\-<>=:*^\[\]\\][^\s+\-<>=:*^\[\]\\]*"
)


def without_repeats(text: str, variables: Set[str]) -> str:
    """The text on the same lines, with each later use of a variable in the rows renamed."""
    end = _AFTER_THE_ROWS.search(text)
    rows, rest = (text[: end.start()], text[end.start() :]) if end else (text, "")
    seen = set()
    numbers = count(1)

    def renamed(found: re.Match[str]) -> str:
        word = found[0]
        if word in seen:
            return f"{word}#{next(numbers)}"
        if word in variables:
            seen.add(word)
        return word

    return _NUMBER_OR_NAME.sub(renamed, rows) + rest
