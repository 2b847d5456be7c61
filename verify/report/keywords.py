"""Advice for a caller in Python, who has keywords where the command line has options."""

_KEYWORDS = {
    "--limits small": 'limits="small"',
    "--formulation-only": "formulation_only=True",
    "--jobs 1": "jobs=1",
    "a longer --timeout": "a longer timeout",
}


def with_keywords(advice: str) -> str:
    for option, keyword in _KEYWORDS.items():
        advice = advice.replace(option, keyword)
    return advice
