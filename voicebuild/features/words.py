"""The features of a word. A clause runs from one punctuation mark to the next."""

import numpy as np

from voicebuild.features.definitions import (
    BOTH,
    FESTIVAL,
    FLITE,
    Attribute,
    Count,
    Function,
    Given,
    Level,
    Relative,
)
from voicebuild.features.items import MARKS, SENTENCE_END, Items

WORDS = Level("word")
declare = WORDS.declare


def break_indices(items: Items) -> np.ndarray:
    """After each word, as ToBI numbers them."""
    return np.array([1, 3, 4])[items.breaks]


declare("name", Attribute(lambda word: word.name), "{}", (FESTIVAL,))
declare(
    "vb_pos",
    Attribute(lambda word: word.pos or "0"),
    "the part of speech of {}",
    asked_by=("pitch",),
    neighbours=1,
)
declare(
    "gpos",
    Attribute(lambda word: word.gpos),
    {
        "content": "a content word",
        "in": "a preposition",
        "to": "“to”",
        "det": "a determiner",
        "md": "a modal",
        "cc": "a conjunction",
        "wp": "a question word",
        "pps": "a possessive",
        "aux": "an auxiliary",
    },
    BOTH,
    # Festival's own goes by spelling, and would take the letter A for the article.
    called={FESTIVAL: "vb_gpos"},
)
CONTENT = declare(
    "vb_content",
    Function(
        lambda items: [word.gpos == "content" for word in items.words],
        '(vb_flag (vb_is item "vb_gpos" "content"))',
    ),
    {1: "Is {} a content word?"},
)

# The voice's `WordClasses` give these three.
declare("vb_class", Given(), "{} like")
declare("vb_rank", Given(), "the frequency rank of {}")
_COMMON = declare("vb_word", Given(), "{}")
declare("vb_opener", Relative(_COMMON, "first", "sentence"), "the first word in the sentence of {}")

PUNCTUATION = declare(
    "vb_punc",
    Function(
        lambda items: [word.punc or "0" for word in items.words],
        '(if (vb_is item "vb_punc" "") "0" (item.feat item "vb_punc"))',
    ),
    "the punctuation after {}",
    called={FESTIVAL: "vb_punctuation", FLITE: "word_punc"},
)
_MARK = declare(
    "vb_mark",
    Function(
        lambda items: items.marks,
        f"(cond ((not (item.next item)) {SENTENCE_END}) "
        + "".join(f'((vb_is item "vb_punc" "{mark}") {level}) ' for mark, level in MARKS.items())
        + "(t 0))",
    ),
    {
        1: "Is there punctuation after {}?",
        2: "Is there more than a comma after {}?",
        3: "Does {} end a sentence?",
    },
)
declare(
    "vb_next_mark",
    Relative(_MARK, "last", "clause"),
    {
        1: "Is there such a word as {}?",
        2: "Is the first punctuation after {} more than a comma?",
        3: "Is the first punctuation after {} the end of a sentence?",
    },
)
_ASKS = declare(
    "vb_asks",
    Function(
        lambda items: [word.punc == "?" for word in items.words],
        '(vb_flag (vb_is item "vb_punc" "?"))',
    ),
    {1: "Is there a question mark after {}?"},
)
QUESTION = declare("vb_question", Relative(_ASKS, "last", "sentence"), {1: "Is {} in a question?"})
declare(
    "word_break",
    Function(break_indices),
    {
        1: "Is there such a word as {}?",
        3: "Does {} end a phrase?",
        4: "Does a major break follow {}?",
    },
    (FESTIVAL,),
)

declare("word_numsyls", Count("syllable", "all", "word"), "the number of syllables in {}", BOTH)
declare("vb_word_phones", Count("segment", "all", "word"), "the number of phones in {}")
declare("vb_phrase_phones", Count("segment", "all", "phrase"))
declare("pos_in_phrase", Count("word", "before", "phrase"), builtin=BOTH)
declare("words_out", Count("word", "from", "phrase"), builtin=(FESTIVAL,))
declare("vb_clause_words_in", Count("word", "before", "clause"))
declare("vb_clause_words_out", Count("word", "after", "clause"))
declare("vb_clause_syls_in", Count("syllable", "through", "clause"))
declare("vb_clause_syls_out", Count("syllable", "after", "clause"))
declare("vb_sentence_words_in", Count("word", "before", "sentence"))
declare("vb_sentence_words_out", Count("word", "after", "sentence"))
declare(
    "content_words_in",
    Count("word", "before", "phrase", CONTENT),
    "the number of content words before {} in its phrase",
    BOTH,
    called={FESTIVAL: "vb_content_words_in"},
)
declare(
    "content_words_out",
    Count("word", "after", "phrase", CONTENT),
    "the number of content words after {} in its phrase",
    BOTH,
    called={FESTIVAL: "vb_content_words_out"},
)


def _place_in_phrase(items: Items) -> np.ndarray:
    phrase = items.groups("word", "phrase")
    return np.where(phrase.after == 0, "final", np.where(phrase.before == 0, "initial", "middle"))


declare(
    "vb_word_place",
    Function(
        _place_in_phrase,
        """(cond ((not (item.relation.next item 'Phrase)) "final")
                 ((item.relation.prev item 'Phrase) "middle")
                 (t "initial"))""",
    ),
    "the place in its phrase of {}",
)
