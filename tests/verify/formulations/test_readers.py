"""A model file is read as it was written, or is refused with its line."""

import gzip
import os
import re

import highspy
import pulp
import pytest

from solver import Case, Solution, read_cases
from tests.programs import written
from tests.support import SAMPLE
from tests.verify.formulations.direct import EQ, GE, INF, LE, learnt, linear, named, ruling
from verify.formulations.solving import file_text
from verify.formulations.solving.model_files import read_formulation
from verify.formulations.solving.pulp_program import Formulation
from verify.formulations.solving.repeats import without_repeats
from verify.formulations.solving.solvers import find
from verify.judge.answer_data import Malformed

CASES = read_cases(SAMPLE)


MPS = "NAME\nROWS\n N cost\n E a\nCOLUMNS\n x_1_3 cost 1 {} 1\nRHS\n r a 1\n{}ENDATA\n"


ONLY_A_COMMENT = (
    "a.mps:1: it says 'maximise' only in a comment, by which PuLP 3 and 4 mean opposite things; "
    "write it with with_objsense=True, or return the problem itself$"
)


LP = "min\n x_1_3\nst\n{}\nend\n"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.mps", None, "a.mps: cannot read it"),
        ("a.nl", "g3", "nl: a formulation's file must end in .mps or .lp, with or without .gz$"),
        ("a.lp", "min\n x_1_3 +* 2\nst\nend", "a.lp:2: HiGHS cannot read it"),
        ("a.lp", LP.format("x[1,3] - 1 = 0"), "a.lp:4: .* a constant on the left-hand side"),
        ("a.lp", LP.format("x + x = 1\n" * 10 + "x - 1 = 0"), "a.lp:14: .* a constant on the left"),
        ("a.lp", LP.format("1e-13 x = 1"), "a.lp:4: .* tolerance of 1e-12: ignored"),
        ("a.mps", MPS.format("b", ""), 'a.mps:6: .*Row name "b" in COLUMNS section is not defined'),
        ("a.mps", MPS.format("a", " r a 2\n"), "a.mps:9: .* has duplicate value 2: ignored"),
        ("a.mps", MPS.format("a", "BOUNDS\n UP b x_1_3 5\n UP b x_1_3 6\n"), "a.mps:11: .*ignored"),
        ("a.mps", MPS.format("a", "BOUNDS\n SC b x_1_3 5\n"), "a.mps:10: .*semi-continuous"),
        ("a.mps", MPS.format("a", "QUADOBJ\n x_1_3 x_1_3 2\n"), ": its objective is quadr.* read$"),
        ("a.mps", "OBJSENSE MOST\n" + MPS.format("a", ""), "a.mps:1: OBJSENSE must be MAX or MIN"),
        ("a.mps.gz", "text", "a.mps.gz: cannot unpack it"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(name, text, said, tmp_path):
    if text:
        (tmp_path / name).write_text(text)
    with pytest.raises(Malformed, match=said):
        read_formulation(tmp_path / name)


def test_there_is_a_limit_on_what_is_unpacked(tmp_path, monkeypatch):
    text = LP.format("x_1_3 = 1").encode()
    (tmp_path / "A.LP.GZ").write_bytes(gzip.compress(text))
    monkeypatch.setattr(file_text, "MOST_UNPACKED", len(text))
    assert list(read_formulation(tmp_path / "A.LP.GZ").columns) == ["x_1_3"]
    (tmp_path / "A.LP.GZ").write_bytes(gzip.compress(b" " * (2 << 20) + text))
    monkeypatch.setattr(file_text, "MOST_UNPACKED", (2 << 20) + len(text) - 1)
    with pytest.raises(Malformed, match="it unpacks to more than 2 MB"):
        read_formulation(tmp_path / "A.LP.GZ")


def test_a_number_from_10_to_the_20_up_is_finite():
    found = learnt(written.loss_row, named("rich"))
    assert (found.review.ruling, found.diagnosis.cause) == ("right", "solver")
    cure = re.search(r"try @(highs\S+)$", found.diagnosis.words)[1]
    assert "infinite_bound" in cure
    assert learnt(written.loss_row, named("rich"), cure).diagnosis.cause == "precision"
    assert "`cap` cuts off" in learnt(written.capped, named("rich")).diagnosis.words


ONE_RIDE = Case(3, [(1, 3, 2)])


def from_text(text, name="model.lp", x=None):
    return lambda _: (written._saved(text, name), x) if x else written._saved(text, name)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("min\n x_1_3\nst\n x_1_3 >= 2\nend", "right"),
        ("max\n x_1_3\nst\n x_1_3 <= 2\nend", "right"),
        ("min\n x_1_3\nst\n 2 x_1_3 >= 3\ngeneral\n x_1_3\nend", "right"),
        ("min\n x_1_3\nst\n 2 x_1_3 >= 3\nend", "wrong"),
        ("max\n x_1_3\nst\n x_1_3 >= 0\nbounds\n x_1_3 <= 2\nend", "right"),
        ("min\n x_1_3\nst\n x_1_3 <= 9\nbounds\n x_1_3 >= 2\nend", "right"),
        ("min\n x_1_3\nst\n x_1_3 + x_1_3 = 4\nend", "right"),
        ("min\n x_1_3 - y\nst\n x_1_3 = 2\nbounds\n y <= 1e30\nend", "wrong"),
        ("min\n x_1_3 - y\nst\n x_1_3 = 2\nbounds\n y <= 2e30\nend", "right"),
    ],
)
def test_every_part_of_a_file_counts(text, expected):
    assert ruling(from_text(text), ONE_RIDE) == expected


@pytest.mark.parametrize(
    "sense", ["OBJSENSE MAX", "objsense  Maximize", "OBJSENSE\n* so\n MAXIMIZE"]
)
def test_each_way_to_say_maximise(sense):
    text = f"NAME\n{sense}\nROWS\n N c\n L a\nCOLUMNS\n x_1_3 c 1 a 1\nRHS\n r a 2\nENDATA\n"
    assert ruling(from_text(text, "model.mps"), ONE_RIDE) == "right"


def test_a_map_may_name_any_column_as_the_file_does():
    text = "min\n go[A,-1] + 0 go[B]\nst\n due[1]: go[A,-1] = 1\nend"
    model = from_text(text, x={(1, 3): "go[A,-1]", (3, 1): "go[B]"})
    assert "the constraint `due[1]` cuts off" in learnt(model, ONE_RIDE).diagnosis.words


def test_a_convention_that_may_be_the_reason_is_named():
    said = learnt(written.integers_without_bounds, CASES[1]).diagnosis.words
    assert "`x_1_3` is an integer column with no bounds, which HiGHS takes for a binary" in said

    def six_digits(case):
        costs = " + ".join(f"{case.fare(i, j):g} x_{i}_{j}" for i, j in case.pairs())
        return written._saved(written._lp(case, objective=f"Minimize {costs}"))

    case = Case(10**6, [(1, 300_001, 1), (1001, 301_001, 1)])
    assert "costs may have been cut to six digits" in learnt(six_digits, case).diagnosis.words


@pytest.mark.parametrize(
    ("bounds", "said"),
    [
        ("x_1_3 <= 1\n y <= 1e20", "`y` has a bound of 10^20"),
        ("x_1_3 <= 1\ngeneral\n x_1_3", "which has 2 cards for 1 -> 3"),
    ],
)
def test_and_one_that_cannot_be_is_not(bounds, said):
    text = f"min\n 12345 x_1_3\nst\n x_1_3 >= 0\nbounds\n {bounds}\nend"
    assert said in learnt(from_text(text), ONE_RIDE).diagnosis.words.rpartition("; ")[2]


@pytest.mark.parametrize(
    "section", ["OBJNAME cost", "objname\n* so\n  cost", "OBJSENSE MIN\nOBJNAME\n cost"]
)
def test_an_objective_may_be_named_if_it_is_the_first(section):
    text = MPS.format("a", "").replace("ROWS\n N cost", f"{section}\nROWS\n N cost\n N other")
    assert ruling(from_text(text, "model.mps"), Case(3, [(1, 3, 1)])) == "right"
    with pytest.raises(Malformed, match=r"OBJNAME chooses 'other', but .* which is 'cost': put"):
        ruling(from_text(text.replace(section, section[:-4] + "other"), "model.mps"), ONE_RIDE)


def test_the_whole_of_a_file_reaches_the_copy():
    text = (
        "NAME\nOBJSENSE MAX\nROWS\n N c\n L most\n G least\n E just\n L range\nCOLUMNS\n"
        " x_1_3 c 3 most 1e16\n x_1_3 least 2 just 1\n M 'MARKER' 'INTORG'\n y c -1e25 range 4\n"
        " M 'MARKER' 'INTEND'\n z range 1\nRHS\n r c -7 most 1e25\n r least 1 just 2\n r range 9\n"
        "RANGES\n r range 4\nBOUNDS\n UP b x_1_3 1e30\n LO b y -2\n UP b y 1e29\n"
        " LO b z -2e100\n UP b z 3e99\nENDATA\n"
    )
    formulation = Formulation(ONE_RIDE, Solution(written._saved(text, "a.mps")), find("highs"))
    copy = formulation.as_data()
    assert copy.variables == [
        ("x_1_3", 0, INF, False),
        ("y", -2, int(1e29), True),
        ("z", -INF, int(3e99), False),
    ]
    assert (copy.maximises, copy.objective) == (True, linear(3, -1e25, plus=7))
    assert [(row.name, row.expression, row.sense) for row in copy.constraints] == [
        ("most", linear(1e16, plus=-1e25), LE),
        ("least", linear(2, plus=-1), GE),
        ("just", linear(1, plus=-2), EQ),
        ("range", linear(0, 4, 1, plus=-5), GE),
        ("range", linear(0, 4, 1, plus=-9), LE),
    ]


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("a.mps", "* so\n\nOBJSENSE MOST\n" + MPS.format("a", ""), "a.mps:3: OBJSENSE must"),
        ("a.mps", "\nOBJNAME b\n" + MPS.format("a", ""), "a.mps:2: OBJNAME chooses 'b'"),
        ("a.mps", "*SENSE:Maximize\n" + MPS.format("a", ""), ONLY_A_COMMENT),
        ("a.lp", LP.format("x_1_3 = 1\n y + 1e-13 x = 1"), "a.lp:5: .* 1e-12: ignored$"),
        ("a.lp", LP.format("x_1_3 - 1 = 0"), "^a.lp:4: [^|]*$"),
        ("a.lp", b"\xff\xfe\x00", "a.lp"),
    ],
)
def test_a_refusal_names_its_line(name, data, said, tmp_path):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    with pytest.raises(Malformed, match=said):
        read_formulation(tmp_path / name)


def test_reading_prints_nothing_and_leaves_nothing(tmp_path, monkeypatch, capfd):
    text = MPS.format("a", "").replace("x_1_3", "x[1,3]")
    (tmp_path / "a.mps.gz").write_bytes(gzip.compress(text.encode()))
    monkeypatch.chdir(tmp_path)
    model = read_formulation(tmp_path / "a.mps.gz")
    assert (list(model.columns), model.problem.sense) == (["x[1,3]"], pulp.LpMinimize)
    assert (capfd.readouterr().out, len(list(tmp_path.iterdir()))) == ("", 1)


def test_the_last_line_with_some_names():
    file = file_text.FileText("a.mps", "a b\nb\nc", is_mps=True)
    assert [file.last_line_with(*names) for names in ("ab", "b", "d", "")] == [1, 2, None, None]


def test_repeats_past_the_warnings_that_highs_shows_are_added_up(tmp_path):
    rows = "".join(f"r{at}: x[1,3] + x[1,3] = 2\n" for at in range(12))
    (tmp_path / "a.lp").write_text(LP.format(rows))
    lp = file_text.parse(file_text.FileText.of(tmp_path / "a.lp")).lp
    assert list(lp.a_matrix_.value_) == [2] * 12


@pytest.mark.parametrize(
    ("text", "renamed"),
    [
        ("x + 2x + e >= 1e1\n e - x\nbounds\n x", "x + 2x#1 + e >= 1e1\n e#2 - x#3\nbounds\n x"),
        ("row: x + x\nrow: x", "row: x + x#1\nrow: x#2"),
    ],
)
def test_only_a_variable_s_later_uses_in_the_rows_are_renamed(text, renamed):
    assert without_repeats(text, {"x", "e"}) == renamed


def test_the_newest_model_beside_a_missing_file_is_named(tmp_path):
    def said(name):
        with pytest.raises(Malformed) as refusal:
            read_formulation(tmp_path / name)
        return str(refusal.value)

    for age, name in enumerate(["b.mps", "a.txt", "a.mps.MPS.gz", "a.lp.lp", "a.mps.mps"]):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 100 - age))
    hint = "; a.mps.MPS.gz is beside it: if its writer made that, return that path"
    assert said("a.mps").endswith(hint)
    assert said("a.old.lp").endswith(hint)
    (tmp_path / "b.lp").mkdir()
    for name in ("c.mps", "b.lp", "absent/a.mps"):
        assert said(name).endswith(("directory", "folder")), name


@pytest.mark.parametrize(
    ("name", "text", "lacks"),
    [
        ("a.mps", MPS.format("a", ""), True),
        ("a.mps", "OBJSENSE MIN\n" + MPS.format("a", ""), False),
        ("a.lp", LP.format("x_1_3 = 1"), False),
    ],
)
def test_only_an_mps_file_can_lack_a_sense(name, text, lacks, tmp_path):
    (tmp_path / name).write_text(text)
    assert read_formulation(tmp_path / name).lacks_a_sense is lacks


def test_rows_whose_names_highs_clears_have_none(tmp_path):
    (tmp_path / "a.lp").write_text(LP.format("HiGHS_R1: x_1_3 = 1\n y = 1"))
    assert file_text.parse(file_text.FileText.of(tmp_path / "a.lp")).row_names == ["", ""]


def test_a_failure_with_no_reason_is_still_a_refusal(tmp_path, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "readModel", lambda *_: highspy.HighsStatus.kError)
    (tmp_path / "a.lp").write_text(LP.format("x_1_3 = 1"))
    with pytest.raises(Malformed, match=r"as it stands: it gives no reason$"):
        read_formulation(tmp_path / "a.lp")


def test_a_comment_in_a_line_that_highs_quotes_excuses_nothing(tmp_path):
    (tmp_path / "a.lp").write_text(LP.format("x_1_3 - 1 = 0 \\ not integer"))
    with pytest.raises(Malformed, match="a constant on the left"):
        read_formulation(tmp_path / "a.lp")


def test_brackets_do_not_move_the_columns_of_a_fixed_format(tmp_path):
    rows = "NAME\nROWS\n N  cost\n E  a b\nCOLUMNS\n"
    columns = "    x[10,30]  cost               1.0   a b                2.0\n"
    (tmp_path / "a.mps").write_text(f"{rows}{columns}RHS\nENDATA\n")
    parsed = file_text.parse(file_text.FileText.of(tmp_path / "a.mps"))
    assert (parsed.column_names, list(parsed.lp.a_matrix_.value_)) == (["x[10,30]"], [2])


def test_a_warning_is_not_printed(tmp_path, capfd):
    (tmp_path / "a.lp").write_text(LP.format("x_1_3 + x_1_3 = 1"))
    read_formulation(tmp_path / "a.lp")
    assert tuple(capfd.readouterr()) == ("", "")
