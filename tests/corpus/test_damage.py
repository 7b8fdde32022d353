from tests.corpus.mutations import fuzz_audio, fuzz_transcripts


def test_a_damaged_transcript_gives_a_corpus_or_our_own_error(tmp_path):
    assert 150 < fuzz_transcripts(tmp_path, 500, seed=0) < 500


def test_a_damaged_recording_gives_samples_or_our_own_error(tmp_path):
    assert 20 < fuzz_audio(tmp_path, 300, seed=0) < 300
