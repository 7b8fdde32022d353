"""Phones and their articulatory features."""

from dataclasses import dataclass
from typing import Any

PAUSE = "pau"

# Festival's `radio` columns. A language may add its own, such as `cpal`.
CORE_FEATURES = ("vc", "vlng", "vheight", "vfront", "vrnd", "ctype", "cplace", "cvox")

# How much a difference in a feature counts when one phone stands in for another.
_WEIGHTS = {"vc": 8.0, "ctype": 3.0, "cvox": 2.0, "vheight": 2.0, "vfront": 2.0}


@dataclass(frozen=True)
class PhoneSet:
    """`phones` maps each name, `pau` included, to one value for each of `features`.

    The features start with `CORE_FEATURES` and take the values of Festival's `radio` set:
    vc + -; vlng s l d a 0; vheight and vfront 1 2 3 0; vrnd + - 0; ctype s f a n l r 0;
    cplace l a p b d v g 0; cvox + - 0.
    """

    name: str
    features: tuple[str, ...]
    phones: dict[str, tuple[str, ...]]

    def value(self, phone: str, feature: str) -> str:
        return self.phones[phone][self.features.index(feature)]

    def is_vowel(self, phone: str) -> bool:
        return self.value(phone, "vc") == "+"

    def is_sonorant(self, phone: str) -> bool:
        return self.is_vowel(phone) or self.value(phone, "ctype") in ("n", "l", "r")

    def neighbours(self, phone: str) -> list[str]:
        """The other speech sounds, most alike first."""

        def distance(other: str) -> float:
            rows = zip(self.features, self.phones[phone], self.phones[other], strict=True)
            return sum(_WEIGHTS.get(name, 1.0) for name, ours, theirs in rows if ours != theirs)

        return sorted((other for other in self.phones if other not in (phone, PAUSE)), key=distance)

    def to_state(self) -> dict[str, Any]:
        return {"name": self.name, "features": self.features, "phones": self.phones}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "PhoneSet":
        features = tuple(map(str, state["features"]))
        phones = {name: tuple(map(str, row)) for name, row in state["phones"].items()}
        if PAUSE not in phones or features[: len(CORE_FEATURES)] != CORE_FEATURES:
            raise ValueError("the phone set lacks the pause or a core feature")
        if any(len(row) != len(features) for row in phones.values()):
            raise ValueError("a phone has the wrong number of features")
        return cls(str(state["name"]), features, phones)
