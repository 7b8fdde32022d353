"""Running `vb` as users do."""

import subprocess
import sys

VB = (sys.executable, "-m", "voicebuild")


def run_vb(*arguments, stdin=b"", status=0, **options):
    """The finished process, whose `stderr` is text; fails on another status or a traceback."""
    done = subprocess.run(
        [*VB, *map(str, arguments)], input=stdin, capture_output=True, check=False, **options
    )
    done.stderr = done.stderr.decode()
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    assert "a fault in voicebuild" not in done.stderr
    return done
