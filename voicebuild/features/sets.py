"""The features that each model asks, as Festival paths.

A model asks its list here, and whatever names it in a declaration's `asked_by`.
"""

from voicebuild.features.definitions import Model
from voicebuild.features.layout import Layout
from voicebuild.features.registry import HOME, every_feature
from voicebuild.utterance.phoneset import PhoneSet

SEGMENT = "R:segstate.parent."  # from a state
SYLLABLE = "R:SylStructure.parent."  # from a segment
WORD = "R:SylStructure.parent.parent."  # from a segment
TO_WORD = "R:SylStructure.parent."  # from a syllable

_UPWARDS = {
    ("segment", "syllable"): SYLLABLE,
    ("segment", "word"): WORD,
    ("syllable", "word"): TO_WORD,
}


def via(steps: str, *names: str) -> tuple[str, ...]:
    return tuple(steps + name for name in names)


def declared_for(model: Model, level: str, data: Layout | None = None) -> list[str]:
    """The paths from `level` to the features that are declared for a model.

    One that is constant in `data` is left out: it would only thin the trees' random draws.
    """
    paths: list[str] = []
    for feature in every_feature():
        up = "" if feature.level == level else _UPWARDS.get((level, feature.level))
        if model in feature.asked_by and up is not None and (not data or data.varies(feature)):
            steps = ("p", "n", "pp", "nn")[: 2 * feature.neighbours]
            beside = (f"R:{HOME[feature.level]}.{step}.{feature.name}" for step in steps)
            paths += via(up, feature.name, *beside)
    return paths


# The spectrum, and the copies of the prosody that exports distil

WORD_FEATURES = (
    "gpos",
    "R:Word.p.gpos",
    "R:Word.n.gpos",
    "word_numsyls",
    "pos_in_phrase",
    "content_words_in",
    "content_words_out",
)

SYLLABLE_FEATURES = (
    "stress",
    "R:Syllable.p.stress",
    "R:Syllable.n.stress",
    "position_type",
    "pos_in_word",
    "syl_onsetsize",
    "syl_codasize",
    "syl_numphones",
    "syl_vowel",
    "R:Syllable.p.syl_vowel",
    "R:Syllable.n.syl_vowel",
    "syl_in",
    "syl_out",
    "ssyl_in",
    "ssyl_out",
    "lisp_cg_break",
    "R:Syllable.p.lisp_cg_break",
    "R:Syllable.n.lisp_cg_break",
)


def segment_features(phoneset: PhoneSet) -> list[str]:
    """A segment's phonetic context, and its place in its syllable, word and phrase."""
    phonetic = ["name", *(f"ph_{column}" for column in phoneset.features)]
    coarse = ["name", "ph_vc", "ph_ctype", "ph_vfront"]
    return [
        *(step + name for step in ("", "p.", "n.") for name in phonetic),
        *(step + name for step in ("pp.", "nn.") for name in coarse),
        *("pos_in_syl", "syl_initial", "syl_final", "seg_onsetcoda"),
        *(step + SYLLABLE + "stress" for step in ("p.", "n.")),
        *(SYLLABLE + name for name in SYLLABLE_FEATURES),
        *(WORD + name for name in WORD_FEATURES),
    ]


# Prosody

# These hold before any break is placed.
BREAKS = (
    *("vb_mark", "vb_next_mark", "R:Word.p.vb_mark", "R:Word.n.vb_mark"),
    *("vb_clause_words_in", "vb_clause_words_out", "vb_clause_syls_in", "vb_clause_syls_out"),
    *("vb_sentence_words_in", "vb_sentence_words_out"),
    *(
        steps + name
        for steps in ("", "R:Word.n.")
        for name in ("gpos", "vb_class", "vb_word", "vb_rank", "word_numsyls")
    ),
    *via("R:Word.p.", "gpos", "vb_class", "vb_rank"),
    *via("R:Word.nn.", "gpos", "vb_class", "vb_rank"),
)

_WORD = (
    *("gpos", "vb_class", "vb_word", "vb_rank", "word_numsyls", "vb_mark", "vb_next_mark"),
    *("vb_question", "pos_in_phrase", "words_out", "word_break"),
    *("vb_clause_words_in", "vb_clause_syls_out"),
    *via("R:Word.p.", "gpos", "vb_class", "vb_rank", "vb_mark"),
    *via("R:Word.n.", "gpos", "vb_class", "vb_rank", "word_numsyls"),
    *via("R:Word.nn.", "vb_rank"),
)

SYLLABLES = (
    *("stress", "vb_strong", "pos_in_word", "vb_word_syls_out", "syl_break", "syl_vowel"),
    *("syl_onsetsize", "syl_numphones", "syl_in", "syl_out", "ssyl_in", "ssyl_out"),
    *("vb_syls_in", "vb_syls_out", "vb_percent", "vb_strong_in", "vb_strong_out"),
    *("vb_since_strong", "vb_until_strong"),
    *via("R:Syllable.p.", "stress", "syl_break"),
    *via("R:Syllable.n.", "stress", "syl_break"),
    *via(TO_WORD, *_WORD),
)

SYLLABLE_SHAPES = (
    *SYLLABLES,
    *via("R:Syllable.", "pp.stress", "nn.stress", "p.vb_strong", "n.vb_strong"),
    *via(TO_WORD, "vb_sentence_words_in", "vb_sentence_words_out", "vb_clause_words_out"),
    *via(TO_WORD + "R:Word.", "p.vb_word", "n.vb_word", "p.word_numsyls", "n.vb_mark"),
    *via(TO_WORD + "R:Word.", "pp.vb_rank", "nn.gpos", "nn.vb_class"),
    TO_WORD + "daughtern.daughtern.name",
    *via("R:SylStructure.", "daughter1.name", "daughtern.name"),
    "R:SylStructure.daughtern.R:Segment.n.name",
    "R:SylStructure.daughter1.R:Segment.p.name",
)

SEGMENTS = (
    *("name", "p.name", "n.name", "pp.name", "nn.name", "pos_in_syl", "syl_final", "seg_onsetcoda"),
    *(steps + name for steps in ("", "p.", "n.") for name in ("ph_ctype", "ph_cvox")),
)
PHONES = (*SEGMENTS, *via(SYLLABLE, *SYLLABLES))
# For what a syllable's shape leaves of its phones' pitch.
MICROPROSODY = (
    *SEGMENTS,
    *via(SYLLABLE, "stress", "vb_strong", "syl_vowel", "syl_onsetsize", "syl_numphones"),
    *via(SYLLABLE, "pos_in_word", "vb_word_syls_out", "syl_break", "syl_in", "syl_out"),
    *via(SYLLABLE, "vb_percent", "vb_syls_out", "vb_strong_in", "vb_strong_out"),
    *via(SYLLABLE + "R:Syllable.", "p.stress", "n.stress"),
    *via(WORD, "gpos", "vb_mark"),
)

# Few, because a corpus has few questions.
QUESTION_TUNE = (
    "seg_onsetcoda",
    *via(SYLLABLE, "vb_syls_in", "vb_syls_out", "vb_strong", "vb_strong_in", "vb_strong_out"),
    *via(SYLLABLE + TO_WORD, "vb_opener", "vb_sentence_words_in", "vb_sentence_words_out"),
)
