"""A contestant's program gets no false pass, no false accusation, and a reason."""

import json
import re
import shutil

import pytest

from solver import Case, InputError, read_cases
from solver.contest import MODULUS
from tests.support import EXAMPLES, PROGRAMS, SAMPLE, G, after, claims_of, python, tool
from verify import Program, compare, shrink, verify
from verify.maps.families import WIDE_ROUND
from verify.programs import hints as diagnosis

CASES = read_cases(SAMPLE)
RIGHT = r"Case #1: 6\nCase #2: 0\nCase #3: 10\n"
JAVA = """package a.b;
public class Main {{ // café
    public static void main(String[] words) throws Exception {{
        {}
        System.out.print("{}");
    }}
}}"""


def habits(names):
    return python(PROGRAMS / "habits.py", names)


def test_a_default_run_finishes_a_round_however_slowly_it_starts(monkeypatch, tmp_path):
    monkeypatch.setattr("verify.programs.subject.DEFAULT_SECONDS", 1e-9)
    log = tmp_path / "weights"
    code = f"print((len(n) - 1 - 2 * n[0]) // 3, file=open({str(log)!r}, 'a'), flush=True)"
    summary = verify(seed=1, program=Program(after(code)), jobs=1)
    assert (summary.verdict, list(summary.families)) == ("agree", list(WIDE_ROUND))
    assert min(summary.families.values()) == 20
    assert max(map(int, log.read_text().split())) == 12_000
    wrong = verify(seed=1, program=Program(habits("wrap64")), jobs=1, shrink_seconds=0)
    assert wrong.verdict == "disagree"
    assert wrong.maps <= 60


def test_one_run_meets_every_family():
    summary = verify(seconds=1e-9, program=Program(habits("")), jobs=1)
    assert (summary.maps, summary.untried) == (20, [])


def test_a_time_out_that_does_not_repeat_is_a_note(cli, tmp_path):
    once = tmp_path / "once"
    program = after(
        f"if not os.path.exists({str(once)!r}): os.mkdir({str(once)!r}); time.sleep(600)"
    )
    ran = cli("verify", "--program", program, "--time-limit", 0.5, "--maps", 40, "--jobs", 1)
    assert ran.status == 0
    assert "40 maps checked" in ran.out
    assert "did not repeat" in ran.err
    assert list(tmp_path.glob("counterexamples/*")) == []
    once.rmdir()
    assert compare(CASES, program=Program(program, time_limit=0.5)).verdict == "agree"


@pytest.mark.slow
def test_a_time_out_is_saved_at_once_and_hides_no_wrong_answer(tmp_path):
    heard = []
    slow_and_wrong = after("time.sleep(600 * (len(n) > 5000)); sys.argv[1:] = ['no-modulus']")
    summary = verify(
        seed=1,
        families=["full"],
        program=Program(slow_and_wrong, time_limit=0.3),
        shrink_seconds=0.1,
        jobs=1,
        out=tmp_path,
        note=lambda _: heard.append(len(list(tmp_path.glob("*.in")))),
        status=heard.append,
    )
    assert [found.kind for found in summary.counterexamples] == ["TLE", "WA"]
    assert heard[:2] == [1, "shrinking: 12 cases, 12,000 journeys so far"]


def test_small_limits(cli):
    options = "verify", "--limits", "small", "--seed", 1, "--maps", 300, "--shrink-time", 600
    assert cli(*options, "--program", habits("small-only")).status == 0
    ran = cli(*options, "--program", habits("array-of-50"))
    assert (
        "Shrunk to 1 case, 51 journeys. RE: it exited with status 1: AssertionError (habits.py:"
        in ran.out
    )


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        (habits("debug"), "it prints 'solving 1' beside its answers"),
        (python("-c", "open('A-large.in')"), "--program-input A-large.in"),
        (python("-c", "open('/nowhere/A.in')"), "outside its scratch folder"),
        (python("-c", "pass"), "--program-output NAME"),
        ("java Main", "class path"),
    ],
)
def test_a_setup_mistake_is_no_counterexample(command, advice, cli, tmp_path):
    tool(command.split()[0])
    ran = cli("verify", "--program", command, "--maps", 20)
    assert ran.status == 2, ran
    assert ran.out == "", ran
    assert advice in ran.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "code",
    [
        "assert n[1] > 2",
        "print(*(f'Case #{k + 1}: 7' for k in range(n[0]))); os._exit(sys.stdout.flush() or 0)",
    ],
)
def test_a_fault_on_the_trivial_input_is_still_a_fault(code):
    assert shrink([Case(2, [(1, 2, 5)])], program=Program(after(code))).verdict == "disagree"


@pytest.mark.parametrize(
    ("name", "compiler", "source", "broken"),
    [
        (
            "my sol.c",
            "gcc",
            f'#include <stdio.h>\nint main() {{ int new = printf("{RIGHT}"); }}',
            "error",
        ),
        ("a.cpp", "g++", f'#include <cstdio>\nint main() {{ std::printf("{RIGHT}"); }}', "error"),
        ("solution.java", "javac", JAVA.format("", RIGHT), "error"),
        ("a.py", "sh", f'print("{RIGHT}")', "SyntaxError"),
    ],
)
def test_a_source_file_is_built(name, compiler, source, broken, cli, tmp_path):
    tool(compiler)
    (tmp_path / name).write_text(source, encoding="cp1252")
    assert cli("compare", SAMPLE, "--program", name).status == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]
    (tmp_path / name).write_text(f"{source}\n)")
    ran = cli("compare", SAMPLE, "--program", name)
    assert ran.status == 2
    assert "does not compile:\n" in ran.err
    assert broken in ran.err


def test_a_solution_for_an_older_standard_is_built(tmp_path):
    tool("g++")
    start = "#include <array>\n#include <cstdio>\nusing namespace std;\nint size;\n"
    (tmp_path / "old.cpp").write_text(f'{start}int main() {{ size = 1; printf("{RIGHT}"); }}')
    assert compare(CASES, program=Program(str(tmp_path / "old.cpp"))).verdict == "agree"


def test_an_executable_runs_as_it_is(tmp_path):
    (tmp_path / "a.py").write_text(f"#!/bin/sh\nprintf '{RIGHT}'")
    (tmp_path / "a.py").chmod(0o755)
    assert compare(CASES, program=Program(str(tmp_path / "a.py"))).verdict == "agree"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "verdict", "said"),
    [
        (
            "var a = new byte[16][]; for (int k = 0; k < 6000; k++) a[k % 16] = new byte[400000];",
            "AC",
            "",
        ),
        (
            "var a = new byte[999][]; for (int k = 0; k < 999; k++) a[k] = new byte[1000000];",
            "MLE",
            "",
        ),
        (
            'Integer.parseInt("x");',
            "RE",
            r'NumberFormatException: For input string: "x" at a.b.Main.main\(Main.java:4\)$',
        ),
    ],
)
def test_java(code, verdict, said, tmp_path):
    tool("javac")
    (tmp_path / "Main.java").write_text(JAVA.format(code, RIGHT))
    program = Program(str(tmp_path / "Main.java"), memory_limit=256, time_limit=60)
    claim = claims_of(program, CASES)[0]
    assert claim.verdict == verdict
    assert re.search(said, claim.detail)
    assert "Picked up" not in claim.detail


@pytest.mark.slow
def test_an_overflow_is_named_by_its_line_and_its_numbers(cli, tmp_path):
    tool("g++")
    shutil.copy(PROGRAMS / "overflow.cpp", tmp_path)
    ran = cli("verify", "--program", "overflow.cpp", "--seed", 1, "--shrink-time", 600)
    assert "the sanitizers report overflow.cpp:30:66: runtime error: signed integer" in ran.out
    assert "the largest map" not in ran.out
    assert re.search(r"a product of cards and fare, \d+, is just past 2\^63", ran.out)
    assert re.search(r"found 'Case #(\d+):.*\n  case \1:\n", ran.out)
    (shrunk,) = tmp_path.glob("counterexamples/*-shrunk.out")
    assert shrunk.read_text() != shrunk.with_suffix(".ans").read_text()
    assert shrunk.with_suffix(".err").read_text() == ""
    replay = "compare", "counterexamples", "--models", "greedy", "--program"
    assert cli(*replay, "overflow.cpp").status == 1
    assert cli(*replay, EXAMPLES / "solution.py").status == 0


@pytest.mark.slow
def test_the_address_sanitizer_names_a_short_array(tmp_path):
    tool("gcc")
    (tmp_path / "a.c").write_text(
        "#include <stdio.h>\n#include <stdlib.h>\n"
        'int main() { int t, *a = malloc(8); scanf("%d", &t);\n'
        'free(a); printf("Case #1: %d\\n", 7 + 0 * *(volatile int *)a); }'
    )
    (hint,) = shrink(CASES[:1], program=Program(str(tmp_path / "a.c"))).hints
    assert "AddressSanitizer: heap-use-after-free a.c:4" in hint


@pytest.mark.parametrize(
    ("printed", "said"),
    [
        (5 + 3 * MODULUS, "multiple of the modulus"),
        (5 - MODULUS, "negative: likely a remainder"),
        (-77, "negative: likely an overflow"),
        ((5 - 2**64) % MODULUS, "64-bit"),
        (6, "^$"),
        ("x", "^$"),
    ],
)
def test_what_a_wrong_number_suggests(printed, said):
    assert re.search(said, diagnosis.from_the_answer(Case(G, [(1, G, G)]), str(printed), 5))


@pytest.mark.parametrize("printed", [-1, -77, 1 - MODULUS, (1 - 2**64) % MODULUS, 1 + MODULUS // 2])
def test_nothing_overflows_on_four_stations_and_two_riders(printed):
    program = Program(python("-c", f"print('Case #1: {printed}')"))
    (claim,) = claims_of(program, [Case(4, [(1, 3, 1), (2, 4, 1)])])
    assert (claim.verdict, re.findall("overflow|remainder|halving", claim.detail)) == ("WA", [])


def test_what_a_threshold_suggests():
    crowd = Case(2, [(1, 2, G), (1, 2, G), (1, 2, 2**31 - 2 * G)])
    assert "riders, 2147483648, is just past 2^31" in diagnosis.from_the_threshold(
        crowd, [(1, 2, 2**31)], "7"
    )
    assert diagnosis.from_the_threshold(crowd, [(1, 2, 2**31)], str(MODULUS)) == ""


def test_right_when_the_case_runs_alone(cli):
    program = python(PROGRAMS / "contestant.py", "stale-state")
    ran = cli("verify", "--program", program, "--seed", 1, "--shrink-time", 0.1, "--json")
    assert "right when the case runs alone" in json.loads(ran.out)["counterexample"]["hints"][0]


def test_a_program_may_take_its_input_as_an_argument():
    program = Program(
        f"{PROGRAMS / 'contestant.py'} none A.in A.out", input_name="A.in", output_name="A.out"
    )
    assert compare(CASES, program=program).verdict == "agree"
    with pytest.raises(InputError, match="no such command or file"):
        Program("absent.cpp")
