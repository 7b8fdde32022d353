"""Running the real Festival, Flite and speech tools from tests."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from festvox_bridge.reading import decode, encode
from festvox_bridge.sexpr import Expression, format_sexpr, parse_sexprs

SCHEME = Path(__file__).parents[1] / "festvox_bridge" / "scheme"

# Festival's own printer rounds numbers and leaves some symbols unreadable.
_EMIT = r"""
(define (test_write value)
  (cond
   ((null value) (format test_output "()"))
   ((consp value)
    (format test_output "(")
    (mapcar (lambda (item) (test_write item) (format test_output " ")) value)
    (format test_output ")"))
   ((number? value) (format test_output "%.9g" value))
   (t (format test_output "%l" (string-append value "")))))
(define (emit value) (test_write value) (format test_output "\n"))
"""


def run_tool(*command: str | Path, stdin: bytes = b"") -> str:
    """A program's standard output; the test fails with its messages if it does."""
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=600, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-3000:]
    return decode(done.stdout)


def load(*paths: Path) -> str:
    """Scheme that loads these files."""
    return "".join(f"(load {format_sexpr(str(path))})\n" for path in paths)


def festival(script: str) -> list[Expression]:
    """Run Scheme and return each value that it passed to `(emit VALUE)`.

    Symbols and strings both come back as `str`, and nil as `[]`.
    """
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "test.scm"), Path(folder, "emitted")
        opening = f'(set! test_output (fopen {format_sexpr(str(output))} "w"))'
        source.write_bytes(encode(f"{opening}{_EMIT}{script}\n(fclose test_output)"))
        run_tool("festival", "-b", source)
        return parse_sexprs(decode(output.read_bytes()))


def flite(voice: str | Path, text: str, *options: str) -> tuple[np.ndarray, int, str]:
    """The samples, their rate and what Flite printed."""
    with tempfile.TemporaryDirectory() as folder:
        wave = Path(folder, "speech.wav")
        printed = run_tool("flite", "-voice", voice, *options, "-t", text, "-o", wave)
        return *soundfile.read(wave, dtype="float32"), printed
