"""The one table reader: finds the header in a user's file and returns the columns asked for."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from hydrocourse.method.checks import InputError

FilePath = str | PathLike[str]


class Record(NamedTuple):
    line: int
    cells: dict[str, str]


@dataclass(frozen=True)
class Table:
    source: str
    headings: dict[str, str]
    records: list[Record]

    def refuse(self, faults: Iterable[tuple[int, str]]) -> None:
        lines = [f"{self.source}, line {line}: {fault}" for line, fault in faults]
        if lines:
            raise InputError("\n".join(lines))


def read_table(path: FilePath, columns: Mapping[str, Sequence[str]], required: Sequence[str]) -> Table:
    data = Path(path).read_bytes()
    try:
        text = data.decode("utf-16" if data.startswith(b"\xff\xfe") else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1251")
    rows = list(csv.reader(text.splitlines(), delimiter=max(",;\t", key=text.count)))
    for start, row in enumerate(rows, 1):
        found = {k: i for i, c in enumerate(row) for k in columns if c.lower().startswith((k, *columns[k]))}
        if all(key in found for key in required):
            records = [
                Record(
                    line, {k: (r + [""] * len(row))[found[k]].strip() if k in found else "" for k in columns}
                )
                for line, r in enumerate(rows[start:], start + 1)
                if any(r)
            ]
            return Table(Path(path).name, {k: row[i] for k, i in found.items()}, records)
    raise InputError(f"{path} needs the columns {', '.join(required)}.")
