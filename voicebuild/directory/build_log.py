"""What only the log knows: a stage that does not finish leaves its last record as it was."""

import re
from contextlib import suppress

from voicebuild.directory.paths import VoiceDirectory

_EVENT = re.compile(rb"\S+ \S+ (?:INFO|DEBUG) ([a-z]+): (started|failed|finished)\b")
_ENDINGS = {
    b"started": "was interrupted, or is still running",
    b"failed": "failed; see build/build.log",
}


def unfinished_stages(directory: VoiceDirectory) -> dict[str, str]:
    """The stages whose last run did not finish, and what became of it, in words."""
    last: dict[str, bytes] = {}
    with suppress(OSError), directory.log.open("rb") as lines:
        last = {event[1].decode(): event[2] for event in map(_EVENT.match, lines) if event}
    return {stage: _ENDINGS[event] for stage, event in last.items() if event in _ENDINGS}
