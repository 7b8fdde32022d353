import numpy as np
import pytest

from voicebuild.corpus.track_files import read_tracks, write_tracks
from voicebuild.dsp.tracks import Tracks
from voicebuild.formats.archive import DamagedArchiveError, write_archive


def test_tracks_of_either_form_come_back_and_damage_is_seen(tmp_path):
    random, path = np.random.default_rng(0), tmp_path / "a.tracks"
    tracks = Tracks(*(random.random(shape, np.float32) for shape in (7, (7, 25), (7, 5))))
    write_archive(tmp_path / "old.tracks", vars(tracks))
    write_tracks(path, tracks)
    for found in map(read_tracks, tmp_path.iterdir()):
        assert all(map(np.array_equal, vars(found).values(), vars(tracks).values()))
    whole = path.read_bytes()
    for damaged in (b"", whole[:12], whole[:-4], whole[:-4] + bytes(4)):
        path.write_bytes(damaged)
        with pytest.raises(DamagedArchiveError):
            read_tracks(path)
