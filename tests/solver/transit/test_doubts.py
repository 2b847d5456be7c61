"""Where another reading would give another figure, a reader asks. The labels are model-labelled."""

import pytest

from solver import InputError

GATES = "東門\n西門\n北門"
AT_GATES = "from,to,種類,riders\n東門,西門,全票,5\n西門,北門,全票,7"


@pytest.mark.parametrize("page", ["big5", "gbk", "shift_jis"])
@pytest.mark.parametrize("saved", [["riders"], ["line"], ["fares"], ["riders", "line"]])
def test_an_error_that_a_code_page_causes_names_the_option(page, saved, read):
    fares = "from,to,fare\n東門,西門,2\n西門,北門,2\n東門,北門,3"
    files = {"riders": AT_GATES, "line": GATES, "fares": fares}
    files |= {name: files[name].encode(page) for name in saved}
    with pytest.raises(InputError, match="--encoding"):
        read(**files, where={"種類": "全票"})
    assert read(**files, where={"種類": "全票"}, encoding=page).riders.counted == 12


def test_an_error_in_unicode_files_does_not(read):
    with pytest.raises(InputError, match="missing") as raised:
        read(AT_GATES)
    assert "--encoding" not in str(raised.value)
