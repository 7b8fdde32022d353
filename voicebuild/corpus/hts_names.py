"""The names that phones have in our HTS labels, for writing those and for reading them back."""

import re
from collections.abc import Iterable

ABSENT = "x"


def plain(name: str) -> str:
    """`name` in ASCII letters and digits, since every other sign may part two fields."""
    return re.sub("[^A-Za-z0-9]", lambda sign: f"U{ord(sign[0]):04X}", name)


def phone_names(phones: Iterable[str]) -> dict[str, str]:
    """Each phone's name in labels, where a digit would read as a count and x as no phone."""
    names = {phone: phone for phone in phones}
    for phone in names:
        if phone == ABSENT or phone[0].isdigit() or plain(phone) != phone:
            name = "P" * phone[0].isdigit() + plain(phone)
            while name in names.values():
                name += ABSENT
            names[phone] = name
    return names
