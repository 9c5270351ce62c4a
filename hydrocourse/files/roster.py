"""A class list."""

from typing import NamedTuple

from hydrocourse.files.table import FilePath, read_table


class Student(NamedTuple):
    id: str
    name: str


def read_roster(path: FilePath) -> list[Student]:
    table = read_table(path, {"id": ["номер"], "name": ["фио"]}, ["id", "name"])
    return [Student(**record.cells) for record in table.records]
