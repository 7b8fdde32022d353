"""Flite's loadable Clustergen voices (`.flitevox`), little-endian with 16-bit vectors."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from festvox_bridge.errors import FormatError, Source
from festvox_bridge.flite_cart import Cart, CartNode
from festvox_bridge.reading import encode, excerpt, parse_count, reading

T = TypeVar("T")

MAX_CART_NODES = 2**16
MAX_CART_FEATURES = 255

_MAGIC = b"CMU_FLITE_CG_VOXDATA-v2.0\0"
_END = "end_of_features"
_LEAF = 255
_OPERATORS = {0: "is", 2: "<", 3: ">", _LEAF: ""}
_OPERATOR_CODES = {name: code for code, name in _OPERATORS.items()}
_INT, _FLOAT, _STRING = 1, 3, 5
_LEVELS = 65535


class StateDuration(NamedTuple):
    mean_s: float
    stddev_s: float
    state: str


class DurationModel(NamedTuple):
    """A tree of z-scores, asked of each state. Flite uses the first model's statistics."""

    statistics: list[StateDuration]
    tree: Cart


class SpectrumModel(NamedTuple):
    """A tree for each state. Its leaves are rows of `vectors`, uint16 (n_rows, n_channels)."""

    trees: list[Cart]
    vectors: np.ndarray


@dataclass(eq=False)
class FliteVoice:
    """All that a `.flitevox` holds. Flite averages the models of each kind.

    A vector's value is `minima + ranges * level / 65535`. Its channels are (mean, stddev)
    pairs: F0, the mel-cepstrum, its deltas, five band strengths if there are `band_filters`,
    and voicing.
    """

    name: str
    features: dict[str, str]  # `language` and free ones; the counts of models are added
    states: list[str]
    phone_states: list[list[str]]  # a phone, then its states
    sample_rate: int
    f0_mean_hz: float
    f0_stddev_hz: float
    f0_models: list[list[Cart]]  # a tree for each state, with leaves in Hz
    spectrum_models: list[SpectrumModel]
    minima: np.ndarray
    ranges: np.ndarray
    duration_models: list[DurationModel]
    alpha: float
    band_filters: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))  # bands x taps
    shift_s: float = 0.005
    delta_window: tuple[float, ...] = (-0.5, 0.0, 0.5)
    mlpg: bool = True
    mixed_excitation: bool = False
    beta: float = 0.0
    gain: float = 1.0


def quantise(models: Sequence[np.ndarray]) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]:
    """Each model's rows as 16-bit levels, with the minima and ranges that all share."""
    minima = np.min([rows.min(axis=0) for rows in models], axis=0).astype(np.float32)
    ranges = (np.max([rows.max(axis=0) for rows in models], axis=0) - minima).astype(np.float32)
    steps = np.where(ranges > 0, ranges, 1) / _LEVELS
    levels = [np.rint((rows - minima) / steps).clip(0, _LEVELS) for rows in models]
    return [rows.astype(np.uint16) for rows in levels], minima, ranges


def format_flitevox(voice: FliteVoice) -> bytes:
    _check(voice)
    features = voice.features | {
        "num_dur_models": str(len(voice.duration_models)),
        "num_param_models": str(len(voice.spectrum_models)),
        "model_shape": "1",
        "num_f0_models": str(len(voice.f0_models)),
    }
    pairs = [*features.items(), (_END, _END)]
    parts = [_MAGIC, _pack("i", 1), *(_text(word) for pair in pairs for word in pair)]
    parts += [_text(voice.name), _list(_text, voice.states), _pack("i", len(voice.states))]
    parts.append(_pack("iff", voice.sample_rate, voice.f0_mean_hz, voice.f0_stddev_hz))
    parts += [_list(_cart, trees) for trees in voice.f0_models]
    parts += [_list(_cart, model.trees) for model in voice.spectrum_models]
    parts.append(_pack("i", 0))
    for _, vectors in voice.spectrum_models:
        parts += [_pack("ii", *vectors.shape[::-1]), _matrix(vectors, "<u2")]
    parts += [_array(voice.minima, "<f4"), _array(voice.ranges, "<f4"), _pack("f", voice.shift_s)]
    for statistics, tree in voice.duration_models:
        parts += [_list(lambda row: _pack("ff", *row[:2]) + _text(row[2]), statistics), _cart(tree)]
    parts.append(_list(lambda names: _list(_text, names), voice.phone_states))
    parts += [_pack("i", voice.mlpg), _array(np.array(voice.delta_window), "<f4")]
    parts.append(_pack("iffi", len(voice.delta_window), voice.alpha, voice.beta, 0))
    parts.append(_pack("iii", voice.mixed_excitation, *voice.band_filters.shape))
    parts += [_matrix(voice.band_filters, "<f8"), _pack("if", 0, voice.gain)]
    return b"".join(parts)


def _check(voice: FliteVoice) -> None:
    """Flite checks none of this, and crashes."""
    if not (voice.f0_models and voice.spectrum_models and voice.duration_models):
        raise FormatError("a voice needs at least one F0, spectrum and duration model")
    per_state = [*voice.f0_models, *(model.trees for model in voice.spectrum_models)]
    if any(len(trees) != len(voice.states) for trees in per_state):
        raise FormatError("each F0 and spectrum model needs one tree for each state")
    if voice.mixed_excitation and len(voice.band_filters) != 5:
        raise FormatError("mixed excitation needs five band filters")
    for trees, vectors in voice.spectrum_models:
        if not vectors.shape[1] == len(voice.minima) == len(voice.ranges):
            raise FormatError("the vectors, minima and ranges differ in their number of channels")
        for node in (node for tree in trees for node in tree if not node.operator):
            if isinstance(node.value, str) or not 0 <= node.value < len(vectors):
                raise FormatError(f"a leaf names row {node.value!r} of {len(vectors)}")
    durations = [model.tree for model in voice.duration_models]
    for tree in (tree for trees in [*per_state, durations] for tree in trees):
        asked = (index for index, node in enumerate(tree) if node.operator)
        if not tree or not all(index < tree[index].no < len(tree) for index in asked):
            raise FormatError("a tree is empty, or jumps backwards or past its end")


def _pack(codes: str, *values: float) -> bytes:
    try:
        return struct.pack("<" + codes, *values)
    except (struct.error, OverflowError) as error:
        raise FormatError(f"Flite cannot store {values}: {error}") from None


def _blob(content: bytes) -> bytes:
    return _pack("i", len(content)) + content


def _text(text: str) -> bytes:
    if "\0" in text:
        raise FormatError(f"Flite cannot store the NUL in {excerpt(text)}")
    return _blob(encode(text) + b"\0")


def _array(values: np.ndarray, dtype: str) -> bytes:
    return _blob(values.astype(dtype).tobytes())


def _matrix(rows: np.ndarray, dtype: str) -> bytes:
    return _list(lambda row: _array(row, dtype), list(rows))


def _list(write: Callable[[T], bytes], items: Sequence[T]) -> bytes:
    return _pack("i", len(items)) + b"".join(map(write, items))


def _cart(tree: Cart) -> bytes:
    names = dict.fromkeys(node.feature for node in tree if node.operator)
    if len(tree) > MAX_CART_NODES or len(names) > MAX_CART_FEATURES:
        limits = f"{MAX_CART_NODES:,} nodes and {MAX_CART_FEATURES} features"
        raise FormatError(f"Flite's trees hold at most {limits}")
    numbers = {name: number for number, name in enumerate(names)}

    def node(row: CartNode) -> bytes:
        if row.operator not in _OPERATOR_CODES:
            raise FormatError(f"Flite cannot ask `{row.operator}` of {row.feature}")
        feature = numbers[row.feature] if row.operator else _LEAF
        head = _pack("BBH", feature, _OPERATOR_CODES[row.operator], row.no)
        if isinstance(row.value, str):
            return head + _pack("h", _STRING) + _text(row.value)
        if isinstance(row.value, int | np.integer):
            return head + _pack("hi", _INT, row.value)
        return head + _pack("hf", _FLOAT, row.value)

    return _list(node, tree) + _list(_text, list(names))


def read_flitevox(path: Source) -> FliteVoice:
    with reading(path) as content:
        return parse_flitevox(content)


def parse_flitevox(content: bytes) -> FliteVoice:
    source = _Reader(content)
    features = source.features()
    f0_count, spectrum_count, duration_count = (
        parse_count(features.pop(key, "1"), key)
        for key in ("num_f0_models", "num_param_models", "num_dur_models")
    )
    name, states = source.text(), source.items(source.text)
    _, sample_rate, f0_mean_hz, f0_stddev_hz = source.unpack("iiff")
    f0_models = [source.items(source.cart) for _ in range(f0_count)]
    spectrum_trees = [source.items(source.cart) for _ in range(spectrum_count)]
    if source.count():
        raise FormatError("voices with the SPAM F0 model are not supported")
    spectrum_models = [
        SpectrumModel(trees, source.matrix("<u2", source.unpack("ii")[0]))
        for trees in spectrum_trees
    ]
    minima, ranges, (shift_s,) = source.array("<f4"), source.array("<f4"), source.unpack("f")
    duration_models = [
        DurationModel(source.items(source.state_duration), source.cart())
        for _ in range(duration_count)
    ]
    phone_states = source.items(lambda: source.items(source.text))
    mlpg, window = source.count(), tuple(source.array("<f4").tolist())
    _, alpha, beta, _, mixed, _, taps = source.unpack("iffiiii")
    filters = source.matrix("<f8", taps)
    _, gain = source.unpack("if")
    voice = FliteVoice(
        name,
        features,
        states,
        phone_states,
        sample_rate,
        f0_mean_hz,
        f0_stddev_hz,
        f0_models,
        spectrum_models,
        minima,
        ranges,
        duration_models,
        alpha,
        filters,
        shift_s,
        window,
        bool(mlpg),
        bool(mixed),
        beta,
        gain,
    )
    _check(voice)
    return voice


class _Reader:
    def __init__(self, content: bytes) -> None:
        self.content, self.place = content, 0

    def take(self, size: int) -> bytes:
        if not 0 <= size <= len(self.content) - self.place:
            raise FormatError(f"the file is truncated or damaged at byte {self.place:,}")
        self.place += size
        return self.content[self.place - size : self.place]

    def unpack(self, codes: str) -> tuple:
        return struct.unpack("<" + codes, self.take(struct.calcsize("<" + codes)))

    def count(self) -> int:
        return self.unpack("I")[0]

    def text(self) -> str:
        return self.take(self.count()).partition(b"\0")[0].decode("utf-8", "surrogateescape")

    def items(self, read: Callable[[], T]) -> list[T]:
        return [read() for _ in range(self.count())]

    def array(self, dtype: str) -> np.ndarray:
        blob = self.take(self.count())
        if len(blob) % np.dtype(dtype).itemsize:
            raise FormatError(f"an array ends in the middle of a number at byte {self.place:,}")
        return np.frombuffer(blob, dtype)

    def matrix(self, dtype: str, width: int) -> np.ndarray:
        rows = self.items(lambda: self.array(dtype))
        if width < 0 or any(len(row) != width for row in rows):
            raise FormatError(f"a row before byte {self.place:,} does not have {width} values")
        return np.array(rows, dtype).reshape(len(rows), width)

    def features(self) -> dict[str, str]:
        if not self.content.startswith(_MAGIC):
            raise FormatError("this is not a .flitevox file of version 2")
        self.take(len(_MAGIC))
        if self.count() != 1:
            raise FormatError("big-endian voices are not supported")
        features = {}
        while (key := self.text()) != _END:
            features[key] = self.text()
        self.text()
        if features.pop("model_shape", "1") != "1":
            raise FormatError("voices with 8-bit vectors (model_shape 2 or 3) are not supported")
        return features

    def state_duration(self) -> StateDuration:
        mean_s, stddev_s = self.unpack("ff")
        return StateDuration(mean_s, stddev_s, self.text())

    def cart(self) -> Cart:
        rows, names = self.items(self._node), self.items(self.text)
        nodes = []
        for feature, code, no, value in rows:
            if code not in _OPERATORS or (code != _LEAF and feature >= len(names)):
                raise FormatError(f"a tree before byte {self.place:,} has an unknown question")
            name = "" if code == _LEAF else names[feature]
            nodes.append(CartNode(value, name, _OPERATORS[code], no))
        return nodes

    def _node(self) -> tuple[int, int, int, str | float]:
        feature, code, no, kind = self.unpack("BBHh")
        value = self.text() if kind == _STRING else self.unpack("f" if kind == _FLOAT else "i")[0]
        return feature, code, no, value
