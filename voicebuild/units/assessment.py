"""How well the quasi-syllables agree with the transcripts, and stand in for each other."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from voicebuild.units.contours import PAPER_CONTOURS, column_scales
from voicebuild.units.inventory import Inventory
from voicebuild.units.lattice import squared_distances
from voicebuild.units.settings import UnitsSettings
from voicebuild.utterance.phoneset import PhoneSet
from voicebuild.utterance.structure import Utterance

NEAR_FRAMES = 10  # 50 ms
_MOST_TRIALS = 2000  # each is compared with every unit
_BLOCK = 100


@dataclass(frozen=True)
class Agreement:
    """Over the units that are not pauses, in recordings that were aligned."""

    units: int
    syllables: int
    one_vowel: float  # share of units that hold the middle of exactly one vowel
    near_boundaries: float  # share of syllable starts within NEAR_FRAMES of a unit's start


@dataclass(frozen=True)
class Resynthesis:
    """Each unit against the nearest one from any other recording."""

    trials: int
    same_phones: float
    same_vowels: float
    pitch_error_erb: float  # RMS difference of the units' means
    length_error: float  # RMS log ratio


@dataclass(frozen=True)
class Transcription:
    """What each unit says: the phones whose middles lie in it."""

    phones: list[tuple[str, ...]]
    vowels: list[tuple[str, ...]]
    syllable_starts: np.ndarray
    speech: np.ndarray  # the numbers of the units that count

    @classmethod
    def of(
        cls, inventory: Inventory, utterances: Mapping[str, Utterance], phoneset: PhoneSet
    ) -> "Transcription":
        names, middles, syllable_starts = [], [], []
        for recording, offset in zip(inventory.recordings, inventory.starts.tolist(), strict=True):
            utterance = utterances.get(recording, Utterance([]))
            onsets = {id(syllable.phones[0]) for syllable in utterance.syllables}
            for phone, start, end in utterance.spans():
                if not phone.is_pause:
                    names.append(phone.name)
                    middles.append(offset + (start + end) // 2)
                if id(phone) in onsets:
                    syllable_starts.append(offset + start)
        units = inventory.units
        phones = [tuple(names[a:b]) for a, b in np.searchsorted(middles, units.spans).tolist()]
        aligned = np.array([name in utterances for name in inventory.recordings])
        return cls(
            phones,
            [tuple(filter(phoneset.is_vowel, said)) for said in phones],
            np.array(syllable_starts),
            np.flatnonzero(~units.pauses & aligned[inventory.recording_of(units.nuclei)]),
        )


def syllable_agreement(inventory: Inventory, said: Transcription) -> Agreement:
    cuts = inventory.units.spans[:, 0]
    from_, to = (said.syllable_starts + way * NEAR_FRAMES for way in (-1, 1))
    return Agreement(
        len(said.speech),
        len(said.syllable_starts),
        float(np.mean([len(said.vowels[unit]) == 1 for unit in said.speech])),
        float(np.mean(np.searchsorted(cuts, to, "right") > np.searchsorted(cuts, from_))),
    )


def weightings(settings: UnitsSettings) -> dict[str, UnitsSettings]:
    """The paper's two weightings, its first with cepstra added, and the voice's own."""

    def weighted(phonetic: float, prosodic: float, cepstra: float) -> UnitsSettings:
        return replace(
            settings,
            energy_weight=phonetic,
            low_formant_weight=phonetic,
            f0_weight=prosodic,
            high_formant_weight=prosodic,
            length_weight=prosodic,
            cepstrum_weight=cepstra,
        )

    return {
        "SE, HFE, F1, F2 times ten": weighted(10, 1, 0),
        "F0, F3, F4, length times ten": weighted(1, 10, 0),
        "The first, with cepstra": weighted(10, 1, 10),
        "This voice's settings": settings,
    }


def leave_one_out(
    inventory: Inventory, said: Transcription, settings: UnitsSettings
) -> Resynthesis:
    """An exhaustive search, for an even sample of the units that say at least one phone."""
    spoken = np.array([unit for unit in said.speech if said.phones[unit]], np.int64)
    trials = spoken[:: len(spoken) // _MOST_TRIALS + 1]
    descriptions = inventory.descriptions
    rows = (descriptions - descriptions.mean(axis=0)) * column_scales(descriptions, settings)
    recordings = inventory.recording_of(inventory.units.nuclei)
    chosen = []
    for block in np.array_split(trials, len(trials) // _BLOCK + 1):
        squares = squared_distances(rows[block], rows)
        squares[recordings[block, None] == recordings] = np.inf
        chosen += squares.argmin(axis=1).tolist()
    pairs = list(zip(trials.tolist(), chosen, strict=True))
    errors = np.sqrt(np.square(descriptions[trials] - descriptions[chosen]).mean(axis=0))
    return Resynthesis(
        len(trials),
        float(np.mean([said.phones[a] == said.phones[b] for a, b in pairs])),
        float(np.mean([said.vowels[a] == said.vowels[b] for a, b in pairs if said.vowels[a]])),
        float(errors[PAPER_CONTOURS.index("F0")]),
        float(errors[-1]),
    )
