"""Bytes to text."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, text
from solver.text import CodePage, decode, decode_pieces

NAMES = ["Zürich", "St Mary\u2019s", "Café", "€3", "Málaga", "A", "1 2 3", "Østerport"]
FORMS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def read(data, name=None):
    with CodePage(name) as code_page:
        return "".join(decode_pieces(io.BytesIO(data), "f", code_page))


@given(
    st.lists(st.sampled_from(NAMES), min_size=3),
    st.sampled_from(FORMS),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_text_is_the_same_however_it_was_saved(lines, form, end):
    assert decode(end.join(lines).encode(form), "f") == "\n".join(lines)


@pytest.mark.parametrize("start", ["BM,A\n", "MZ,A\n", "ID3,A\n", "+AGE-,~{a~}\n"])
def test_text_may_begin_as_another_kind_of_file_does(start):
    assert decode(f"{start}Café\x1a".encode("cp1252"), "f") == f"{start}Café"


def test_a_named_code_page_leaves_unicode_alone():
    assert [read("東門".encode(form), "big5") for form in ("big5", "utf-8", "utf-16")] == [
        "東門"
    ] * 3


@pytest.mark.parametrize("form", FORMS)
def test_naming_one_file_s_unicode_form_spoils_no_other_file(form):
    assert read(b"A,B\n", form) == "A,B\n"


def test_a_code_page_that_shows_only_past_the_start_must_be_named(monkeypatch):
    monkeypatch.setattr(text, "_START", 100)
    late = "A,B\n" * 50_000 + "Café\n"
    assert read(late.encode()) == read(late.encode("cp1252"), "cp1252") == late
    with pytest.raises(InputError, match=r"f:50001: .* not UTF-8.*--encoding"):
        read(late.encode("cp1252"))


def test_a_line_has_a_limit(monkeypatch):
    monkeypatch.setattr(text, "_LONGEST_LINE", 2**20)
    with pytest.raises(InputError, match="f:2: the line is over 1 MB"):
        decode(b"a\n" + b"b" * 2**21, "f")
