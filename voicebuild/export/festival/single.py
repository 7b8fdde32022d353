"""One prosody model: a Scheme file to load after selecting any Festival voice, or bare trees."""

from collections.abc import Callable
from dataclasses import dataclass

from festvox_bridge import wagon
from festvox_bridge.runtime import scheme_files
from festvox_bridge.sexpr import atom, format_sexpr
from voicebuild.export.distillation import DistillationSet
from voicebuild.export.festival import stock_trees
from voicebuild.export.festival.stock_trees import indented, rounded
from voicebuild.voice.model import VoiceModel

HEADING = ";;; A voicebuild model of "

_HTS_WARNING = """
(if (and (feats.present Param 'Synth_Method) (equal? (Parameter.get 'Synth_Method) 'HTS))
    (format stderr "warning: an HTS voice %s itself, so this model of %s changes nothing\\n"
            "{does}" "{part}"))
"""

_PHONES_WARNING = """
(let ((known (mapcar car (cadr (assoc 'phones (PhoneSet.description '(phones)))))) (lacking nil))
  (mapcar (lambda (phone) (or (member_string phone known) (set! lacking (cons phone lacking))))
          '{phones})
  (if lacking
      (format stderr "warning: this model of {part} is for other phones: the voice lacks %l\\n"
              (reverse lacking))))
"""

_UNSTRETCH = """
;; kal slows its own tree by a tenth. Any other stretch is the user's, and stays.
(if (and (eq? current-voice 'kal_diphone)
         (< (pow (- (Parameter.get 'Duration_Stretch) 1.1) 2) 1e-9))
    (Parameter.set 'Duration_Stretch 1))
"""


@dataclass(frozen=True)
class SingleModel:
    """`trees` are named by what each predicts. `scheme` holds them, and puts them to work."""

    part: str
    leaves: str
    trees: dict[str, wagon.Tree]
    target: wagon.Field
    scheme: str

    def loadable(self) -> str:
        return self._heading("Load this file after selecting a voice.") + self.scheme

    def bare(self, stem: str) -> dict[str, str]:
        """By file name: each tree as wagon would write it, and last the columns' description."""
        heading = self._heading(f"{stem}.desc lists what it asks.")
        columns = [self.target, *stock_trees.fields(list(self.trees.values()))]
        files = {
            f"{stem}_{name}.tree" if len(self.trees) > 1 else f"{stem}.tree": (
                f"{heading}{indented(tree)}\n"
            )
            for name, tree in self.trees.items()
        }
        described = f"{HEADING}{self.part}: the columns of its data.\n"
        return files | {f"{stem}.desc": described + wagon.format_description(columns)}

    def _heading(self, advice: str) -> str:
        return (
            f"{HEADING}{self.part}. {advice}\n"
            f";;; A node is (QUESTION YES NO). A leaf is {self.leaves}.\n\n"
        )


def single_model(part: str, model: VoiceModel, examples: DistillationSet) -> str:
    """`part` is a key of PARTS."""
    return PARTS[part](model, examples).loadable()


def _warnings(model: VoiceModel, part: str, does: str) -> str:
    """Scheme that says so if the voice ignores the model, or cannot answer its questions."""
    phones = format_sexpr([atom(phone) for phone in model.front_end.phoneset.phones])
    return (_HTS_WARNING + _PHONES_WARNING).format(does=does, part=part, phones=phones)


def _duration(model: VoiceModel, examples: DistillationSet) -> SingleModel:
    tree, seconds = stock_trees.duration_tree(model, examples)
    statistics = "\n    ".join(
        format_sexpr([atom(phone), *map(rounded, row)])
        for phone, row in zip(model.front_end.phoneset.phones, seconds, strict=True)
    )
    scheme = (
        f"(set! duration_cart_tree '\n{indented(tree)})\n\n"
        ";; (PHONE MEAN STDDEV) in seconds. Other phones keep what the voice gave them.\n"
        "(defvar duration_ph_info nil)\n"
        f"(set! duration_ph_info\n (append\n  '({statistics})\n  duration_ph_info))\n"
        f"(Parameter.set 'Duration_Method 'Tree_ZScores)\n{_UNSTRETCH}"
    ) + _warnings(model, "duration", "times")
    leaves = "((STDDEV MEAN)) of a segment's z-score"
    return SingleModel("duration", leaves, {"duration": tree}, wagon.Field("zscore"), scheme)


def _breaks(model: VoiceModel, examples: DistillationSet) -> SingleModel:
    tree = stock_trees.break_tree(model, examples)
    scheme = (
        f"(set! phrase_cart_tree '\n{indented(tree)})\n\n"
        "(Parameter.set 'Phrase_Method 'cart_tree)\n"
    )
    leaves = "the shares of NB, B and BB, then the likeliest as the break after a word"
    target = wagon.Field("pbreak", "class", stock_trees.BREAKS)
    return SingleModel("breaks", leaves, {"breaks": tree}, target, scheme)


def _intonation(model: VoiceModel, examples: DistillationSet) -> SingleModel:
    places = ("start", "middle", "end")
    trees = dict(zip(places, stock_trees.pitch_trees(model, examples), strict=True))
    listed = "".join(f";; A syllable's {at}\n{indented(tree)}\n" for at, tree in trees.items())
    scheme = (
        f"(set! vb_single_f0_trees '(\n{listed}))\n\n"
        f"{scheme_files()['vb_single.scm'].decode()}\n"
        "(set! int_general_params\n"
        f"  (list (list 'f0_mean (vb_single_f0_mean {examples.pitch_hz()[0]:.1f}))\n"
        "        (list 'targ_func (lambda (utt s) (vb_single_targets s vb_single_f0_trees)))))\n"
        "(Parameter.set 'Int_Target_Method Int_Targets_General)\n"
    ) + _warnings(model, "intonation", "pitches")
    leaves = "((STDDEV MEAN)) of F0 over the voice's mean"
    return SingleModel("intonation", leaves, trees, wagon.Field("f0_share"), scheme)


PARTS: dict[str, Callable[[VoiceModel, DistillationSet], SingleModel]] = {
    "duration": _duration,
    "breaks": _breaks,
    "intonation": _intonation,
}
