"""A whole voice as the files of a Festival voice."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from festvox_bridge.reading import encode
from festvox_bridge.runtime import scheme_files
from festvox_bridge.sexpr import Expression, Symbol, atom, define, format_sexpr, quoted
from festvox_bridge.track import Track, format_track
from voicebuild.clustergen.leaves import Leaves
from voicebuild.clustergen.model import AcousticModel
from voicebuild.clustergen.substates import PLACE_EDGES, STATE
from voicebuild.dsp.clock import SHIFT_S
from voicebuild.dsp.mlsa import band_filters
from voicebuild.export.engine_model import mlpg_channels
from voicebuild.export.festival.features import ENGINE
from voicebuild.export.festival.installing import SIGNATURE
from voicebuild.export.festival.prosody import prosody_files
from voicebuild.export.festival.text import text_files
from voicebuild.export.trees import wagon_forest
from voicebuild.features.registry import resolve
from voicebuild.features.sets import SEGMENT
from voicebuild.utterance.structure import STATES_PER_PHONE
from voicebuild.voice.model import VoiceModel

LEAVES = 20_000  # more copy the forest more closely, and take longer to load

_LOWEST_FEMALE_HZ = 160  # decides only the label by which programs choose a voice
_LONGEST_NAME = 60
# Festival has a function, a module, a phone set or a lexicon of its own by each of these names.
_RESERVED = (
    *("default", "reset", "cmu", "czech", "mrpa", "radio", "cstr", "duration", "events"),
    *("festival", "hts", "init", "intonation", "languages", "lexicons", "lts", "pauses", "phrase"),
    *("phoneset", "pos", "postlex", "synthesis", "token", "tts", "util", "voices", "wave", "web"),
)

_DEFINITION = """{signature}
;;; Festival reads this file at every start, so the models are in files of their own.

(defvar {name}::directory (path-append (cdr (assoc '{name} voice-locations)) "festvox/"))
(defvar {name}::model nil)
(defvar vb_runtime nil)

(define ({name}::load file)
  (load (path-append {name}::directory file)))

(define (voice_{name})
  "(voice_{name})
Speak with the voice {name}."
  ;; Another voice may have brought another version of the runtime.
  (if (not (equal? vb_runtime "{digest}"))
      (begin
        (mapcar {name}::load '{runtime})
        (set! vb_runtime "{digest}")))
  (if (not {name}::model)
      (mapcar {name}::load '("{name}_text.scm" "{name}_prosody.scm" "{name}_spectrum.scm")))
  (vb_voice_select '{name} '{language}
                   (lambda () ({name}::select_text {name}::directory))
                   {name}::language {name}::prosody_model {name}::model))

(proclaim_voice '{name} '{description})
"""


def festival_name(name: str) -> str:
    """The nearest name that can be both a folder and a part of Scheme symbols."""
    plain = _symbol(name)
    return f"vb_{plain}" if plain in _RESERVED else plain


def _symbol(text: str) -> str:
    plain = re.sub(r"[^\w-]+", "_", text).strip("_-")[:_LONGEST_NAME] or "voice"
    return plain if plain[0].isalpha() and plain != "nil" else f"vb_{plain}"


@dataclass(frozen=True)
class FestivalVoice:
    """`model.acoustic` is an `engine_model` of one tree for each state."""

    model: VoiceModel
    f0_mean_hz: float
    f0_stddev_hz: float

    @property
    def name(self) -> str:
        return festival_name(self.model.name)

    @property
    def language(self) -> str:
        """As Festival and speech-dispatcher name languages: "english", "czech"."""
        return _symbol(self.model.front_end.name.partition("(")[0].lower())

    def files(self) -> dict[str, bytes]:
        """The content of the voice's `festvox` folder."""
        name, runtime, acoustic = self.name, scheme_files(), self.model.acoustic
        leaves = acoustic.leaves()
        asked = [resolve("frame", path) for path in acoustic.trees.asked]
        tracks = {
            "spectra": mlpg_channels(leaves),
            "strengths": leaves.strengths,
            "filters": band_filters(acoustic.sample_rate),
        }
        return {
            f"{name}.scm": encode(self._definition(runtime)),
            f"{name}_spectrum.scm": encode(self._spectrum(tracks, leaves)),
            **{f"{name}_{kind}.track": _track(rows) for kind, rows in tracks.items()},
            **text_files(self.model.front_end, name),
            **prosody_files(self.model.prosody, name, asked),
            **runtime,
        }

    def _definition(self, runtime: dict[str, bytes]) -> str:
        front_end = self.model.front_end
        entries = {
            "language": Symbol(self.language),
            "gender": Symbol("female" if self.f0_mean_hz >= _LOWEST_FEMALE_HZ else "male"),
            "dialect": Symbol("american" if front_end.code == "en" else "none"),
            "coding": Symbol("utf-8"),
            "description": f"{self.model.name}: {front_end.name}, built with voicebuild.",
        }
        return _DEFINITION.format(
            signature=SIGNATURE,
            name=self.name,
            language=self.language,
            digest=hashlib.sha256(b"".join(runtime.values())).hexdigest()[:16],
            runtime=format_sexpr(list(runtime)),
            description=format_sexpr([[Symbol(key), value] for key, value in entries.items()]),
        )

    def _spectrum(self, tracks: Iterable[str], leaves: Leaves) -> str:
        name, acoustic = self.name, self.model.acoustic
        constants = {
            "sample_rate": acoustic.sample_rate,
            "alpha": acoustic.alpha,
            "f0_mean": self.f0_mean_hz,
            "f0_std": self.f0_stddev_hz,
            "place_edges": PLACE_EDGES,
        }
        entries = [format_sexpr(quoted([Symbol(key), value])) for key, value in constants.items()]
        entries.append(f"(list 'trees {name}::spectrum_trees)")
        entries += (
            f"""(list '{kind} (track.load (path-append {name}::directory "{name}_{kind}.track")))"""
            for kind in tracks
        )
        return "".join(
            [
                ";;; For each phone, a tree for each state. vb_synth.scm says how they are used.\n",
                define(f"{name}::spectrum_trees", _spectrum_trees(acoustic, leaves)),
                f"(set! {name}::model\n  (list\n   " + "\n   ".join(entries) + "))\n",
            ]
        )


def _track(rows: np.ndarray) -> bytes:
    return format_track(Track.evenly_spaced(rows, SHIFT_S))


def segment_path(path: str) -> str:
    """A frame's feature as vb_synth.scm asks it of the frame's segment, which is quicker."""
    return ENGINE.renames("frame", [path])[path].removeprefix(STATE).removeprefix(SEGMENT)


def _spectrum_trees(acoustic: AcousticModel, leaves: Leaves) -> list[Expression]:
    rename = {path: segment_path(path) for path in acoustic.trees.asked}
    answers = np.column_stack([leaves.voicing.astype(int), np.arange(len(leaves.rows))])
    trees = wagon_forest(acoustic.trees.with_values(answers), rename)
    return [
        [atom(phone), *trees[number * STATES_PER_PHONE : (number + 1) * STATES_PER_PHONE]]
        for number, phone in enumerate(acoustic.phoneset.phones)
    ]
