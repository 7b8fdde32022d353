import pytest

from festvox_bridge.errors import FormatError
from festvox_bridge.reading import MAX_LINE_CHARACTERS
from festvox_bridge.xlabel import format_xlabel, parse_xlabel, read_xlabel
from tests.engines import run_tool

LABELS = [(0.2, "pau"), (0.255, "ř"), (1.5, "a:")]


def test_ch_lab_reads_ours_and_we_read_its(tmp_path):
    (tmp_path / "ours.lab").write_text(format_xlabel(LABELS, ["comment ours"]), encoding="utf-8")
    run_tool("ch_lab", tmp_path / "ours.lab", "-otype", "esps", "-o", tmp_path / "theirs.lab")
    assert read_xlabel(tmp_path / "theirs.lab") == LABELS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", " \n\n"])
def test_files_as_editors_save_them(tmp_path, encoding, ending):
    (tmp_path / "a.lab").write_bytes(format_xlabel(LABELS).replace("\n", ending).encode(encoding))
    assert read_xlabel(tmp_path / "a.lab") == LABELS


def test_fields_after_the_name_are_left_out():
    assert parse_xlabel("separator ;\nnfields 1\n#\n\t0.5\t26\tpau ; id _1 ;") == [(0.5, "pau")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.1 100 a", "no line holding only '#'"),
        ("#\n0.1 a", "line 2: expected"),
        ("#\n0,1 100 a", "line 2: the end time"),
        ("#\nnan 100 a", "line 2: the end time"),
        ("#\n0.2 100 a\n0.1 100 b", "line 3: .* before its start"),
        ("#\n0.2 100 " + "a" * MAX_LINE_CHARACTERS, "line 2: .* limit"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_the_line_and_cause(text, message):
    with pytest.raises(FormatError, match=message):
        parse_xlabel(text)


@pytest.mark.parametrize("labels", [[(0.1, "a\n0.2 100 b")], [(0.1, "")], [(0.2, "a"), (0.1, "b")]])
def test_labels_that_would_be_misread_are_not_written(labels):
    with pytest.raises(FormatError):
        format_xlabel(labels)
