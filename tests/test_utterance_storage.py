import pickle

from voicebuild.utterance.phoneset import PAUSE
from voicebuild.utterance.storage import read_utterances, write_utterances
from voicebuild.utterance.structure import Break, Phone, Syllable, Utterance, Word


def with_every_field_set():
    syllables = [Syllable([Phone("ch", (1, 2, 3)), Phone("a", (4, 5, 6))], 1)]
    variants = [[Syllable([Phone("a")])]]
    pause = Phone(PAUSE, (2, 30, 2))
    word = Word("čá", syllables, "det", "?", "rules", variants, Break.BB, pause)
    return Utterance([word], 'a "1"', "Čá\u2028?", Phone(PAUSE, (1, 9, 1)))


def test_an_utterance_reaches_a_worker_whole():
    assert pickle.loads(pickle.dumps(with_every_field_set())) == with_every_field_set()


def test_a_file_gives_back_the_utterances_asked_for(tmp_path):
    path, full, bare = tmp_path / "utterances.jsonl", with_every_field_set(), Utterance([], "b")
    write_utterances(path, [full, bare])
    assert read_utterances(path) == [full, bare]
    assert read_utterances(path, {full.id}) == [full]
