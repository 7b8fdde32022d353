"""Any input gives a value or a FormatError."""

import os

import pytest

import festvox_bridge
from festvox_bridge import reading
from festvox_bridge.errors import FormatError
from tests.festvox_bridge.damage import FORMATS, damaged

CASES = int(os.environ.get("FUZZ_CASES", "1000"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMATS)
def test_damaged_files_give_a_value_or_our_error(name):
    parse, content = FORMATS[name]
    assert parse(content)
    refused = 0
    for copy in damaged(content, CASES):
        try:
            parse(copy)
        except FormatError as error:
            refused += bool(str(error).encode())
    assert 0 < refused < CASES


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_FILE_BYTES", 2**20)
    (tmp_path / "big.scm").write_bytes(b" " * (2**20 + 1))
    with pytest.raises(FormatError, match=r"big\.scm: the file is over the limit of 1 MB"):
        festvox_bridge.sexpr.read_sexprs(tmp_path / "big.scm")
