"""What a program's stderr and its wrong numbers suggest. None of it can make a pass."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate

from solver.contest import MODULUS
from solver.problem import Case, Plan
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.case_rules import CaseReport
from verify.programs.failure import ProgramFailure, Run

_OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError|memory allocation of \d+ bytes failed")
_SANITIZER = r"^.*runtime error: .*|(?<=SUMMARY: )AddressSanitizer.*|^.*Assertion .* failed.*"
_JAVA_FRAMES = r"(?:\n\s+at \S+\.\w+/.*)*(?:\n\s+at .*)?"  # The library's, and then its own.
_CAUSES = (  # The first that matches names the cause. Failing them, the last line does.
    _SANITIZER,
    r"(?<=ERROR: )\w+Sanitizer.*",
    rf"^(?:Exception in thread \"|Error: Could not find).*{_JAVA_FRAMES}",
    r"^terminate called.*(?:\n\s*what\(\).*)?",
    r"^thread .* panicked at .*\n?.*|^panic: .*",
    # A trace that the program printed itself, which other lines may follow.
    rf"^[\w.$]+(?:Exception|Error)\b.*(?=\n\s+at ){_JAVA_FRAMES}",
    r'\A(?s:.*)^  File ".*\n(?: .*\n)*(?P<cause>\S.*)',
)
_PYTHON_2_NAMES = (
    "xrange|raw_input|long|unicode|basestring|unichr|reduce|cmp|file|execfile|apply|has_key|next"
    "|maxint|xreadlines|iter(?:items|keys|values)|izip|imap|ifilter|Queue|c?StringIO|cPickle|sets"
)
_A_LIST_IN_PYTHON_2 = re.compile(r"Error: .*'(?:map|filter|zip|range|dict_(?:keys|values|items))'")
_SERIOUS = "return-type|uninitialized|overflow|format|array-bounds|aggressive-loop-optimizations"
_NUMBER = r"-?\d{1,1000}"


def crash(exit: str, errors: str) -> Failed:
    """The failure of a program that ended badly, as in 'exited with status 1', by its stderr."""
    cause = cause_in(errors)
    words = f"it {exit}: {cause}" if cause else f"it {exit}"
    if missing_since_python_2(errors) or _A_LIST_IN_PYTHON_2.search(cause):
        words += "; it may be written for Python 2"
    if _OUT_OF_MEMORY.search(errors):
        return Failed(FailureKind.OUT_OF_MEMORY, words)
    return Failed(FailureKind.CRASHED, words, origin_in(errors) or exit)


def cause_in(errors: str) -> str:
    """The part of stderr that names the cause of a crash, on one line."""
    matches = filter(None, (re.search(pattern, errors, re.M) for pattern in _CAUSES))
    found = (match[match.lastgroup or 0] for match in matches)
    lines = next(found, "").splitlines() or errors.strip().splitlines()[-1:]
    places = re.findall(r'(?m)^  File "(?:.*/)?(.+)", line (\d+)', errors)
    where = [f"({':'.join(places[-1])})"] if places else []
    # Of a Java trace, the first line and the program's own first frame.
    return " ".join(" ".join([*lines[:1], *lines[1:][-1:], *where]).split())[:300]


def missing_since_python_2(errors: str) -> list[str]:
    """The name that a program died for want of, if Python 2 had it."""
    pattern = rf"(?<=')(?:{_PYTHON_2_NAMES})(?=')|sort(?=\(\) takes no positional)"
    cause = cause_in(errors)
    is_missing = re.match(r"(?:Name|Attribute|Import|ModuleNotFound|Type)Error", cause)
    return re.findall(pattern, cause) if is_missing else []


def origin_in(errors: str) -> str:
    """The exception and the place that stderr names, without the values that vary by input."""
    cause = cause_in(errors)
    exception = re.findall(r"\w+(?:Error|Exception)\b|std::\w+", cause)[:1]
    return " ".join(exception + re.findall(r"[\w-]+\.\w+:\d+", cause)[-1:])


def sanitizer_report(errors: str) -> str:
    match = re.search(_SANITIZER, errors, re.M)
    return re.sub(r"(?<!\S)/[^:]*/(?=[^/]+:\d)", "", match[0]).strip()[:300] if match else ""


def uncaught(errors: str) -> Failed | None:
    """The exception that killed a thread, if stderr shows one."""
    if not re.search(r"(?m)^Exception in thread|^thread .* panicked at", errors):
        return None
    return Failed(FailureKind.CRASHED, cause_in(errors), origin_in(errors))


def serious_warning(said: str) -> str:
    """The compiler's first warning of a kind that makes a program go wrong."""
    match = re.search(rf"[^/\n]+:\d+:\d+: warning: .*\[-W(?:{_SERIOUS})=?\]", said)
    return f"the compiler warns: {match[0].replace(' warning:', '')}" if match else ""


def first_number(output: str) -> str:
    """What stands where the first case's number should, or nothing."""
    words = output.split(maxsplit=3)
    return words[2] if len(words) > 2 else ""


def from_the_output(report: CaseReport, text: str, run: Run) -> str:
    """The likely fault of a program that printed this wrong answer to a proved case."""
    if run.mishap or report.loss is None:
        return ""
    if run.exception:
        return f"it exited with status 0, but a thread died: {run.exception.words}"
    number = first_number(text)
    hint = from_the_answer(report.case, number, report.loss % MODULUS)
    return hint or from_late_halving(report.case, report.best_plan, number)


def from_the_answer(case: Case, printed: str, right: int) -> str:
    """The likely fault, where the number printed gives it away, and the case's numbers allow it."""
    if not re.fullmatch(_NUMBER, printed) or int(printed) == right:
        return ""
    error, largest = (int(printed) - right) % MODULUS, _largest_in(case)
    if int(printed) == -right:
        return "it has the wrong sign"
    if int(printed) < 0 and not error and largest >= MODULUS:
        return "it is negative: likely a remainder taken after a subtraction"
    if not error:
        return "it is off by a multiple of the modulus: likely a missing or partial % 1000002013"
    if int(printed) < 0:
        return f"it is negative{': likely an overflow' if largest >= 2**31 else ', as no loss is'}"
    for bits in (64, 32):
        wrapped = (wraps * 2**bits % MODULUS for wraps in range(-8, 9))
        if largest >= 2 ** (bits - 1) and error in wrapped:
            return f"it is off by a multiple of 2^{bits}: likely a {bits}-bit overflow"
    return ""


def _largest_in(case: Case) -> int:
    """A bound on the numbers that a solution works with."""
    return 2 * sum(case.entries.values()) * case.stations**2


def from_late_halving(case: Case, plan: Plan, printed: str) -> str:
    """Halving a fare's odd remainder loses a half, which is (modulus + 1) / 2 under the modulus."""
    if not re.fullmatch(_NUMBER, printed):
        return ""

    def loss_by(fare: Callable[[int], int]) -> int:
        honest, paid = (sum(n * fare(j - i) for i, j, n in rows) for rows in (case.journeys, plan))
        return (honest - paid) % MODULUS

    given, right = int(printed) % MODULUS, (case.honest - case.revenue(plan)) % MODULUS
    faulty = (
        loss_by(lambda stops: stops * (2 * case.stations - stops + 1) % MODULUS // 2),
        loss_by(lambda stops: stops * case.stations - stops * (stops - 1) % MODULUS // 2),
    )
    is_a_few_halves = (
        _largest_in(case) >= MODULUS and abs((given - right) % MODULUS - MODULUS // 2) <= 8
    )
    if given != right and (given in faulty or is_a_few_halves):
        return f"it is off by a multiple of ({MODULUS} + 1) / 2: likely halving after the modulus"
    return ""


def from_the_shrunk_case(failure: ProgramFailure) -> str:
    if not failure.shrunk or len(failure.cases) > 1 or failure.is_past_a_limit:
        return ""
    report = failure.report
    return from_the_threshold(report.case, report.best_plan, first_number(failure.run.output))


def from_the_threshold(case: Case, plan: Plan, printed: str) -> str:
    """The likely fault, where a shrunk case has a quantity just past what a type holds."""
    loss = case.honest - case.revenue(plan)
    if re.fullmatch(_NUMBER, printed) and (int(printed) - loss) % MODULUS == 0:
        return ""  # Nothing overflowed: only the last step is wrong.
    near = [
        (amount / 2**bits, f"{what}, {amount}, is just past 2^{bits}: likely {fault}")
        for what, amount in _quantities(case, plan)
        for bits, fault in _BOUNDS
        if 2**bits <= amount < 1.25 * 2**bits
    ]
    return f"where it starts to fail, {min(near)[1]}" if near else ""


_BOUNDS = (
    (31, "a 32-bit overflow"),
    (32, "a 32-bit overflow"),
    (53, "rounding in a double"),
    (63, "a 64-bit overflow"),
    (64, "a 64-bit overflow"),
)


def _quantities(case: Case, plan: Plan) -> Iterator[tuple[str, int]]:
    stops = sorted({*case.entries, *case.exits})
    on_board = accumulate(case.entries.get(s, 0) - case.exits.get(s, 0) for s in stops)
    for riders in (*case.entries.values(), *case.exits.values(), max(on_board)):
        yield "a count of riders", riders
    for entry, exit, cards in (*plan, *case.journeys):
        fare = case.fare(entry, exit)
        yield "a fare", fare
        yield "a product of cards and fare", cards * fare
        yield "a product of cards and fare", cards * (fare % MODULUS)
