"""Advice for a caller in Python, who has keywords where the command line has options."""

_KEYWORDS = {
    "--limits small": 'limits="small"',
    "--max-stations 6 --max-journeys 3 --max-riders 2": "limits=Limits(6, 3, 2)",
    "--max-stations 10 --max-riders 3": "limits=Limits(stations=10, riders=3)",
    "--max-riders 3": "limits=Limits(riders=3)",
    "--max-journeys 8": "limits=Limits(journeys=8)",
    "--formulation-only": "formulation_only=True",
    "--jobs 1": "jobs=1",
    "a longer --timeout": "a longer timeout",
}


def with_keywords(advice: str) -> str:
    for option, keyword in _KEYWORDS.items():
        advice = advice.replace(option, keyword)
    return advice
