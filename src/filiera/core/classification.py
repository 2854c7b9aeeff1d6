"""From a label to the products or industries that it means."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.errors import listed
from filiera.core.names import UnknownLabel, fold, unpadded

# The first division of each section of NACE Rev. 2 and CPA, and one past the last.
_SECTIONS = dict(
    zip(
        "abcdefghijklmnopqrstuv",
        (1, 5, 10, 35, 36, 41, 45, 49, 55, 58, 64, 68, 69, 77, 84, 85, 86, 90, 94, 97, 99, 100),
    )
)
_UNUSED = {4, 34, 40, 44, 48, 54, 57, 67, 76, 83, 89}
_END = re.compile(r"([a-u])?(?:(\d\d?)(\.?\d{0,3}|[ab_]))?")


def divisions(label: str) -> tuple[frozenset[int], bool]:
    """The divisions in a NACE code such as `C10-12`, `M_N` or `10.1`; True if part of one."""
    code = re.sub(r"^cpa_|\s", "", fold(label))
    if "+" in code:
        terms = [divisions(term)[0] for term in code.split("+")]
        return frozenset().union(*terms if all(terms) else ()), False
    ends = re.split(r"[-_](?=.)|(?<=\d)t(?=\d)", code)
    spans, part = [], False
    for place, end in enumerate(ends):
        match = _END.fullmatch(end)
        if not end or not match or len(ends) > 2:
            return frozenset(), False
        letter, number, rest = match.groups()
        section = range(_SECTIONS[letter], _SECTIONS[chr(ord(letter) + 1)]) if letter else None
        if number and section and int(number) not in section and place == 0:
            return frozenset(), False
        spans.append(range(int(number), int(number) + 1) if number else section or range(0))
        part |= bool(rest)
    return frozenset(range(spans[0].start, spans[-1].stop)) - _UNUSED, part


@dataclass(frozen=True)
class Classification:
    """A list of products or industries: columns `code` and `name`, and maybe `sector` and `nace`.

    Where the list follows NACE, any spelling of a section, a division or a range is understood.
    """

    table: pd.DataFrame
    what: str

    @cached_property
    def codes(self) -> list[str]:
        return self.table["code"].tolist()

    @cached_property
    def _labels(self) -> dict[str, tuple[int, ...]]:
        found: dict[str, tuple[int, ...]] = {}
        for column in ("sector", "name", "code"):
            meant = defaultdict(list)
            for position, text in enumerate(self.table[column]):
                for label in text.split("+") if column == "sector" else [text]:
                    meant[unpadded(fold(label))].append(position)
            found |= {label: tuple(positions) for label, positions in meant.items()}
        found.pop("", None)
        return found

    @cached_property
    def _divisions(self) -> list[frozenset[int]]:
        return [divisions(code)[0] for code in self.table["nace"]]

    def find(self, label: str) -> tuple[tuple[int, ...], bool]:
        """The positions that a label covers (none if unknown), and whether it is only a part."""
        if exact := self._labels.get(unpadded(fold(label))):
            return exact, False
        meant, part = divisions(label)
        touched = tuple(i for i, own in enumerate(self._divisions) if own & meant)
        whole = all(self._divisions[i] <= meant for i in touched)
        if len(touched) > 1 and not whole:
            return (), False
        return touched, part or not whole

    def unknown(self, label: str) -> UnknownLabel:
        named = self.table[self.table["name"].map(lambda name: fold(label) in fold(name))]
        near = f"Did you mean {listed(named['code'])}? " * (0 < len(named) <= 3)
        return UnknownLabel(
            label,
            f'{self.what} "{label}" is not in the study\'s list.',
            f"{near}Use one of {listed(self.codes)}. In a table, `recode` translates a label, "
            'and recoding it to "" leaves its rows out.',
        )

    def select(self, labels: Iterable[str]) -> Array:
        """A mask of the items that the labels name; no label means all."""
        chosen = np.zeros(len(self.codes), bool)
        for label in labels:
            found, _ = self.find(label)
            if not found:
                raise self.unknown(label)
            chosen[list(found)] = True
        return chosen if chosen.any() else ~chosen
