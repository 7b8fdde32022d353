import pickle
from dataclasses import MISSING, fields, is_dataclass

import numpy as np

from voicebuild.align.graph import pronunciations
from voicebuild.align.timing import Timing
from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.storage import decode_utterance, read_utterances, write_utterances
from voicebuild.utterance.structure import Break, Phone, Stress, Syllable, Token, Utterance, Word


def with_every_field_set():
    syllables = [Syllable([Phone("ch", (1, 2, 3), True)], Stress.SECONDARY, "35")]
    variants = [[Syllable([Phone("a", (1, 1, 1), True)], Stress.PRIMARY, "H")]]
    pause, token = Phone(PAUSE, (2, 30, 2), True), Token("Čá", 3, 5, {"rate": 0.5, "break": 1.0})
    word = Word("čá", syllables, "det", "?", "rules", variants, Break.BB, pause, token, "noun")
    return Utterance([word], 'a "1"', "Čá\u2028?", Phone(PAUSE, (1, 9, 1), True))


def unset_fields(item):
    if isinstance(item, list):
        return [name for member in item for name in unset_fields(member)]
    if not is_dataclass(item):
        return []
    values = {field: getattr(item, field.name) for field in fields(item)}
    unset = [
        f.name for f, v in values.items() if v == f.default or (f.default is MISSING and not v)
    ]
    return unset + unset_fields(list(values.values()))


def test_the_sample_sets_every_field():
    """So that a new field cannot slip past the tests below."""
    assert unset_fields(with_every_field_set()) == []


def test_an_utterance_reaches_a_worker_whole():
    copy = pickle.loads(pickle.dumps(with_every_field_set()))
    assert copy == with_every_field_set()
    assert copy.syllables[0].stress is Stress.SECONDARY
    assert copy.words[0].break_after is Break.BB


def test_a_file_gives_back_the_utterances_asked_for(tmp_path):
    path, full, bare = tmp_path / "utterances.jsonl", with_every_field_set(), Utterance([], "b")
    write_utterances(path, [full, bare])
    assert read_utterances(path) == [full, bare]
    assert read_utterances(path, {full.id}) == [full]


def test_a_line_without_the_newer_fields_reads():
    line = '{"id":"a","words":[{"name":"o","syllables":[{"phones":[{"name":"ow"}]}]}]}'
    assert decode_utterance(line) == Utterance([Word("o", [Syllable([Phone("ow")])])], "a")


def test_a_line_of_format_1_reads(tmp_path):
    path = tmp_path / "utterances.jsonl"
    path.write_text(
        '["a","Oh!",[1,2,1],[["oh",[[1,[["ow",[3,4,5]]]]],"content","!","CMUdict",'
        '[[[0,[["ax",[]]]]]],2,[1,9,1]]]]\n["b","",null,[]]\n'
    )
    said, other = [Syllable([Phone("ow", (3, 4, 5))], Stress.PRIMARY)], [Syllable([Phone("ax")])]
    word = Word("oh", said, "content", "!", "CMUdict", [other], Break.BB, Phone(PAUSE, (1, 9, 1)))
    assert read_utterances(path, {"a"}) == [Utterance([word], "a", "Oh!", Phone(PAUSE, (1, 2, 1)))]


def test_the_aligner_keeps_stress_and_tone():
    utterance = with_every_field_set()
    utterance.words[1:] = []
    kept = []
    for variant, (syllable,) in enumerate(pronunciations(utterance.words[0])):
        variants = np.array([-1, *[variant] * len(syllable.phones), -1])
        lengths, words = np.full((len(variants), 3), 2), np.array([-1, *[0] * len(variants[1:])])
        (s,) = Timing(lengths, lengths, words, variants).applied_to(utterance).syllables
        kept.append((s.stress, s.tone, s.phones[0].state_frames))
    assert kept == [(Stress.SECONDARY, "35", (2, 2, 2)), (Stress.PRIMARY, "H", (2, 2, 2))]
