"""The analysed recordings on disk, read one utterance at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from voicebuild.corpus.track_files import read_tracks, write_tracks
from voicebuild.dsp.analysis import Analyser
from voicebuild.dsp.tracks import Tracks
from voicebuild.formats.audio import read_audio
from voicebuild.formats.files import read_json, write_json


@dataclass(frozen=True)
class TrackStore:
    root: Path
    analyser: Analyser
    files: dict[str, tuple[str, str]]  # by utterance: its audio and its tracks, from `root`

    @classmethod
    def open(cls, root: Path, index: Path) -> "TrackStore":
        stored = read_json(index)
        files = {name: (audio, tracks) for name, (audio, tracks) in stored["files"].items()}
        return cls(root, Analyser(**stored["analyser"]), files)

    def write_index(self, index: Path) -> None:
        write_json(index, {"analyser": self.analyser.arguments(), "files": self.files})

    @property
    def sample_rate(self) -> int:
        return self.analyser.sample_rate

    def subset(self, ids: Iterable[str]) -> "TrackStore":
        """A store of these utterances only: less to send to a worker."""
        return TrackStore(self.root, self.analyser, {name: self.files[name] for name in ids})

    def audio(self, utterance_id: str) -> np.ndarray:
        """Mono samples at the store's rate."""
        return read_audio(self.root / self.files[utterance_id][0], self.sample_rate)[0]

    def __getitem__(self, utterance_id: str) -> Tracks:
        return read_tracks(self.root / self.files[utterance_id][1])

    def __setitem__(self, utterance_id: str, tracks: Tracks) -> None:
        write_tracks(self.root / self.files[utterance_id][1], tracks)
