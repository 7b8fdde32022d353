"""Small valid files of each format, and seeded ways to damage them."""

import random
from collections.abc import Callable, Iterator

import numpy as np

from festvox_bridge import flitevox, sexpr, track, utt, wagon, xlabel
from festvox_bridge.flite_cart import compile_cart
from festvox_bridge.reading import decode

_TREE = '((name in (a "b c")) ((x < 1.5) ((0 1)) ((0 0))) (((a 0.2) (b 0.8) 1)))'
_FIELDS = "((d float) (name a b 0) (id ignore))"
_PIECES = [
    *(bytes([byte]) for byte in b"()\"\\;'`,.#-e09 \t\r\n\0\xff"),
    *(b"\xff\xfe", b"\xff\xff\xff\x7f", b"\xff\xff\xff\xff", b"\0\0\0\0", b"9" * 5000, b"1e999"),
    *(b"nan", b"nil", b" . ", b"()", b"(" * 600, "²٣\u2028\x85".encode()),
]


def _flitevox() -> bytes:
    tree = compile_cart(wagon.parse_tree(_TREE))
    voice = flitevox.FliteVoice(
        name="x",
        features={"language": "eng"},
        states=["a_1"],
        phone_states=[["a", "a_1"]],
        sample_rate=16000,
        f0_mean_hz=100.0,
        f0_stddev_hz=10.0,
        f0_models=[[tree]],
        spectrum_models=[flitevox.SpectrumModel([tree], np.ones((2, 4), np.uint16))],
        minima=np.zeros(4),
        ranges=np.ones(4),
        duration_models=[flitevox.DurationModel([flitevox.StateDuration(1, 1, "a_1")], tree)],
        alpha=0.42,
        band_filters=np.ones((5, 2)),
    )
    return flitevox.format_flitevox(voice)


def _utt() -> bytes:
    words = [utt.Node({"name": name, "end": 0.5}) for name in ("a", 'b "c"')]
    phrase = utt.Node({"name": "B"}, [utt.Node(word.features) for word in words])
    return utt.format_utt(utt.Utt({"type": "Text"}, {"Word": words, "Phrase": [phrase]}))


def _text(parse: Callable[[str], object]) -> Callable[[bytes], object]:
    return lambda content: parse(decode(content))


_TRACK = track.Track(np.arange(3) / 200, np.ones((3, 2)), names=("a", "b"))

FORMATS: dict[str, tuple[Callable[[bytes], object], bytes]] = {
    "sexpr": (_text(sexpr.parse_sexprs), rb"""(set! a '(1 -2.5e3 "b\"\0101" (c . d) `(,e))) ; f"""),
    "tree": (_text(wagon.parse_tree), _TREE.encode()),
    "description": (_text(wagon.parse_description), _FIELDS.encode()),
    "data": (
        _text(lambda text: wagon.parse_data(text, wagon.parse_description(_FIELDS))),
        b'0.5 a "x\n1 0 z\n',
    ),
    "xlabel": (_text(xlabel.parse_xlabel), b"separator ;\n#\n0.1 100 pau ; x\n0.25 100 a\n"),
    "text track": (track.parse_track, track.format_track(_TRACK, binary=False)),
    "binary track": (track.parse_track, track.format_track(_TRACK)),
    "utt": (utt.parse_utt, _utt()),
    "flitevox": (flitevox.parse_flitevox, _flitevox()),
}


def damaged(content: bytes, count: int, seed: int = 0) -> Iterator[bytes]:
    """Copies with one to three stretches cut, overwritten, repeated or added."""
    chance = random.Random(seed)
    for _ in range(count):
        copy = bytearray(content)
        for _ in range(chance.randint(1, 3)):
            start = chance.randint(0, len(copy))
            piece = chance.choice(
                [chance.choice(_PIECES), chance.randbytes(1), b"", copy[start // 2 :][:20]]
            )
            cut = chance.choice([0, 1, len(piece), len(piece), 8, chance.randint(0, len(copy))])
            copy[start : start + cut] = piece
        yield bytes(copy)
