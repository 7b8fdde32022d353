"""Speech with known boundaries: Festival says a text and tells when each phone ended."""

from pathlib import Path

import numpy as np

from festvox_bridge.sexpr import format_sexpr
from tests.engines import festival
from voicebuild.dsp.clock import to_seconds
from voicebuild.utterance.phoneset import CORE_FEATURES, PAUSE, PhoneSet
from voicebuild.utterance.structure import Phone, Syllable, Utterance, Word

# The start and end of every phone but the pauses, in seconds: shape (n_phones, 2).
Times = np.ndarray

_DESCRIBE = """
(define (phone_row phone)
  (list (item.name phone) (item.feat phone "segment_start") (item.feat phone "end")))
(define (word_row word)
  (list (item.name word)
        (if (item.relation.next word 'Token) "0" (item.feat word "R:Token.parent.punc"))
        (mapcar (lambda (syllable) (mapcar phone_row (item.daughters syllable)))
                (item.relation.daughters word 'SylStructure))))
(define (say text path)
  (let ((utt (utt.synth (eval (list 'Utterance 'Text text)))))
    (utt.save.wave utt path 'riff)
    (emit (mapcar word_row (utt.relation.items utt 'Word)))))
"""


def radio_phones() -> PhoneSet:
    (rows,) = festival("(voice_kal_diphone) (emit (cadr (assoc 'phones (PhoneSet.description))))")
    phones = {row[0]: tuple(map(str, row[1:])) for row in rows if row[0] not in ("h#", "brth")}
    assert PAUSE in phones
    return PhoneSet("radio", CORE_FEATURES, phones)


def speak(texts: dict[str, str], voice: str, folder: Path) -> list[tuple[Utterance, Times]]:
    """Write FOLDER/ID.wav for each text; return Festival's words, untimed, and the true times."""
    calls = (
        f"(say {format_sexpr(text)} {format_sexpr(str(folder / f'{name}.wav'))})"
        for name, text in texts.items()
    )
    spoken = []
    for name, rows in zip(texts, festival(f"({voice}){_DESCRIBE}{''.join(calls)}"), strict=True):
        words = [
            Word(
                str(word).lower(),
                [Syllable([Phone(phone) for phone, _, _ in phones]) for phones in syllables],
                punc=punc if str(punc) != "0" else "",
            )
            for word, punc, syllables in rows
            if syllables
        ]
        times = [phone[1:] for _, _, syllables in rows for phones in syllables for phone in phones]
        spoken.append((Utterance(words, name, texts[name]), np.array(times, float)))
    return spoken


def boundary_errors(aligned: Utterance, truth: Times) -> np.ndarray:
    """Found minus true time, in seconds, once for each boundary of the truth."""
    spans = [(start, end) for phone, start, end in aligned.spans() if not phone.is_pause]
    errors = np.array(spans) * to_seconds(1) - truth
    after_pause = np.append(True, truth[1:, 0] > truth[:-1, 1])
    return np.concatenate([errors[after_pause, 0], errors[:, 1]])
