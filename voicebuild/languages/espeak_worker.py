"""The process that holds espeak-ng's library, so that a crash in it costs one answer.

It is run as a script, without site-packages, to start quickly. Each line in is JSON: a voice's
identifier and a list of texts. Each line out answers one text. The first gives the library's
version and lists its voices.
"""

import ctypes
import json
import os
import sys
from itertools import takewhile

SEPARATOR = "\u200b"  # between phonemes; every ASCII mark is part of some phoneme's name
CLAUSE_END = " \n "

_SYNCHRONOUS, _DO_NOT_EXIT, _UTF8 = 2, 0x8000, 1
_MNEMONICS, _IPA = 0, 2


class _Voice(ctypes.Structure):
    """The start of espeak_VOICE. `languages` is a priority byte and then a code."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("languages", ctypes.c_char_p),
        ("identifier", ctypes.c_char_p),
    )


def _phonemes(library: ctypes.CDLL, text: str, mode: int) -> str:
    rest = ctypes.c_char_p(text.encode(errors="replace"))
    clauses = []
    while rest.value:
        said = library.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, mode | ord(SEPARATOR) << 8)
        clauses.append((said or b"").decode(errors="ignore"))
    return CLAUSE_END.join(clauses)


def _serve(path: str, data: str) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # the library prints its complaints

    def answer(value: object) -> None:
        answers.write(json.dumps(value) + "\n")
        answers.flush()

    library = ctypes.CDLL(path)
    library.espeak_TextToPhonemes.restype = library.espeak_Info.restype = ctypes.c_char_p
    library.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Voice))
    if data:
        os.chdir(data)  # the library has room for only 160 bytes of a path
    if library.espeak_Initialize(_SYNCHRONOUS, 0, b"." if data else None, _DO_NOT_EXIT) <= 0:
        return
    voices = [pointer.contents for pointer in takewhile(bool, library.espeak_ListVoices(None))]
    listed = [[v.languages[1:].decode(), v.name.decode(), v.identifier.decode()] for v in voices]
    answer([library.espeak_Info(None).decode(), listed])
    loaded = None
    for line in sys.stdin:
        voice, texts = json.loads(line)
        if voice != loaded:
            loaded = None if library.espeak_SetVoiceByName(voice.encode()) else voice
        for text in texts:
            answer([_phonemes(library, text, m) if loaded else "" for m in (_IPA, _MNEMONICS)])


if __name__ == "__main__":
    _serve(*sys.argv[1:])
