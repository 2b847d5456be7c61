"""How a model file's text is handed to HiGHS, and what is refused before that."""

import gzip
import io
from pathlib import Path

import pytest

from verify.formulations.solving import file_text
from verify.formulations.solving.file_text import FileText, parse
from verify.formulations.solving.model_files import read_formulation
from verify.judge.answer_data import Malformed

LP = FileText("a.lp", "min\n x\nst\n x >= 1\nend\n", is_mps=False)
MPS = "NAME a model\nROWS\n N cost\n G row\nCOLUMNS\n{} cost 1 row 1\nRHS\n rhs row 1\nENDATA\n"


def test_no_more_is_unpacked_than_shows_that_a_file_is_too_large(monkeypatch):
    class Unpacking(io.BytesIO):
        def close(self):
            pass

    stream = Unpacking(b"x" * 1000)
    monkeypatch.setattr(gzip, "open", lambda _: stream)
    monkeypatch.setattr(file_text, "MOST_UNPACKED", 10)
    with pytest.raises(Malformed, match="unpacks to more than"):
        file_text._unpacked(Path("a.lp.gz"))
    assert stream.tell() == 11


def test_a_file_with_few_warnings_is_read_once(monkeypatch):
    monkeypatch.setattr(file_text, "without_repeats", None)
    assert parse(LP).column_names == ["x"]


def test_an_error_is_never_harmless():
    log = "WARNING: x is not integer\nERROR: y is not integer\n"
    assert list(file_text._complaints(log)) == ["y is not integer"]


def test_half_a_character_in_the_log_does_no_harm(tmp_path):
    (tmp_path / "log").write_bytes("entrée".encode()[:5])
    assert file_text._text_of(tmp_path / "log") == "entr\ufffd"


def test_the_log_is_closed_before_its_folder_is_deleted():
    highs, _ = file_text._read_by_highs(LP, LP.text)
    links = [link.resolve().name for link in Path("/proc/self/fd").iterdir()]
    assert (highs.getNumCol(), [name for name in links if name.startswith("log")]) == (1, [])


@pytest.mark.parametrize(
    "name", [" name", "Name", " OBJSENSE", " qsection", " QCMATRIX", " csection"]
)
def test_a_name_that_highs_takes_for_a_heading_is_refused(name):
    with pytest.raises(Malformed) as refused:
        parse(FileText("a.mps", MPS.format(name), is_mps=True))
    assert str(refused.value) == (
        f"a.mps:6: HiGHS takes the name '{name.strip()}' for the heading of a section: rename it"
    )


@pytest.mark.parametrize("name", ["names", "rhs", "max", "bounds"])
def test_other_names_like_headings_are_read(name):
    assert parse(FileText("a.mps", MPS.format(f" {name}"), is_mps=True)).column_names == [name]


@pytest.mark.parametrize(("head", "why"), [("* Source: Pyomo MPS Writer\n", "Pyomo"), ("", "")])
def test_a_file_says_why_a_variable_may_be_missing(head, why, tmp_path):
    (tmp_path / "a.mps").write_text(head + MPS.format(" x1"))
    assert read_formulation(tmp_path / "a.mps").if_one_is_missing[:5] == why


def with_ending(ending):
    return FileText("a.lp", f"min\n y\nst\n y + z >= 0\n{ending}End\n", is_mps=False)


@pytest.mark.parametrize(
    ("ending", "line", "bounds"),
    [
        ("Bounds\n 0 <= z <= 2\nBinary\n z\n", 8, "0 and 2"),
        ("BINARIES y z\nBounds\n z free\n", 7, "-inf and 1"),
        ("Bounds\n -1 <= z <= 1\nGeneral\n y\nbin\n z\\ a switch\n", 6, "-1 and 1"),
    ],
)
def test_a_binary_with_wider_bounds_is_refused_by_name(ending, line, bounds):
    said = f"a.lp:{line}: `z` is binary, but has the bounds {bounds}, .* under General, .* 0 and 1$"
    with pytest.raises(Malformed, match=said):
        parse(with_ending(ending))


@pytest.mark.parametrize(
    "ending",
    [
        "Bounds\n 0 <= z <= 1\n y <= 5\nBinary\n z \\ not y\nGeneral\n y\n",
        "Bounds\n z = 1\n y <= 5\nBinary\n z\n",
    ],
)
def test_but_no_other_variable(ending):
    assert list(parse(with_ending(ending)).lp.col_upper_) == [5, 1]
