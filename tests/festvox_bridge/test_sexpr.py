import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from festvox_bridge.errors import FormatError
from festvox_bridge.reading import MAX_DEPTH, encode
from festvox_bridge.sexpr import (
    Dotted,
    Symbol,
    atom,
    define,
    format_sexpr,
    parse_sexprs,
    read_sexprs,
)
from tests.engines import festival

AWKWARD = [
    *("plain", "don't", 'say "hi"', "back\\slash", "\\", "(quit)", ")", "a;b", "a b", "a,b", "`a"),
    *("žluťoučký", "стол", "nil", "12", "1e5", "-.5", ".", "", "tab\tand\nline", "#a", "x" * 300),
]

texts = st.text(st.characters(exclude_characters="\0", exclude_categories=["Cs"]), max_size=8)
atoms = texts | texts.map(atom) | st.integers(-(10**9), 10**9) | st.sampled_from([0.5, -1e-8, 3e20])
expressions = st.recursive(atoms, lambda inner: st.lists(inner, max_size=4), max_leaves=12)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(expressions)
def test_what_is_written_is_read_back_with_its_type(value):
    assert repr(parse_sexprs(format_sexpr(value))) == repr([value])


def test_awkward_words_stay_data_in_festival():
    script = define("words", [atom(word) for word in AWKWARD])
    script += '(emit words) (emit (mapcar (lambda (w) (length (string-append w ""))) words))'
    assert festival(script) == [AWKWARD, [len(word.encode()) for word in AWKWARD]]


def test_numbers_symbols_and_escapes_are_read_as_festival_reads_them():
    source = r'(1 1. .5 -.5 +1 1e5 1E5 1e 1e-3 - #a [a] a\b "\t\q\s\0101" nil (a . (b)) a ; c' "\n)"
    assert parse_sexprs(source) == festival(f"(emit '{source})")


def test_quotes_and_dotted_pairs():
    text = "(a '(b . c) `(d ,e ,@f) (g h . 1))"
    (value,) = parse_sexprs(text)
    assert value[1] == ["quote", Dotted(["b"], "c")]
    assert value[3] == Dotted(["g", "h"], 1)
    assert format_sexpr(value) == text


def test_bytes_that_are_not_utf8_survive(tmp_path):
    content = b'("\xff\xff" "\xe8esky")'
    (tmp_path / "a.scm").write_bytes(content)
    assert encode(format_sexpr(read_sexprs(tmp_path / "a.scm")[0])) == content


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("(a)\n(b\n(c)", 2, "never closed"),
        ('(a\n"b)', 2, "string"),
        ("a\n\n)", 3, "nothing to close"),
        ("(a . b c)", 1, "dot"),
        ("(a '.)", 1, "dot"),
        ("1e999", 1, "too large"),
        ("9" * 5000, 1, "letters long"),
        ("(" * (MAX_DEPTH + 1), 1, "limit"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_errors_name_the_file_line_and_cause(tmp_path, text, line, cause):
    (tmp_path / "bad.scm").write_text(text, encoding="utf-8")
    with pytest.raises(FormatError, match=f"bad.scm:{line}: .*{cause}"):
        read_sexprs(tmp_path / "bad.scm")


def test_the_deepest_list_allowed_is_written_again():
    text = "(" * MAX_DEPTH + ")" * MAX_DEPTH
    assert format_sexpr(parse_sexprs(text)[0]) == text


@pytest.mark.parametrize("value", [Symbol("a) (quit"), Symbol("12"), "a\0", float("nan"), None])
def test_what_scheme_cannot_hold_is_refused(value):
    with pytest.raises(FormatError):
        format_sexpr([value])
