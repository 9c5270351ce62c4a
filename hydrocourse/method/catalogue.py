"""Published failure rates of hydraulic parts."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from hydrocourse.method.checks import InputError
from hydrocourse.method.packaged import SOURCES, packaged_rows


class Rates(NamedTuple):
    """Failure rates in 1/h at the three levels."""

    min: float
    mean: float
    max: float


LEVELS = Rates._fields


@dataclass(frozen=True)
class Entry:
    """One row of a catalogue. Its kind is "device", "line" or "joint"."""

    name: str
    kind: str
    rates: Rates
    source: str
    name_ru: str
    name_uk: str


class Catalogue(Mapping[str, Entry]):
    """Entries by English name."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = {entry.name: entry for entry in entries}

    def __getitem__(self, name: str) -> Entry:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def _match(self, name: str) -> Entry | None:
        """The one entry that the name means, if there is one."""
        for entry in self.values():
            if name.casefold() in (entry.name, entry.name_ru.casefold(), entry.name_uk.casefold()):
                return entry
        return None

    def _require(self, name: str) -> Entry:
        """The entry that the name means, or an error that says how to mend the name."""
        entry = self._match(name)
        if entry is None:
            raise InputError(f"{name!r} is not in the catalogue: give its rate with rates={{{name!r}: ...}}.")
        return entry


@cache
def catalogue() -> Catalogue:
    """The built-in catalogue."""
    return Catalogue(
        Entry(
            row["name"],
            row["kind"],
            Rates(*(float(f"{row[column]}e-6") for column in ("rate_min", "rate", "rate_max"))),
            SOURCES[row["source"]],
            row["name_ru"],
            row["name_uk"],
        )
        for row in packaged_rows("catalogue")
    )
