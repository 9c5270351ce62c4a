"""Parts lists."""

from pathlib import Path

from hydrocourse.files.cells import parse_number
from hydrocourse.files.table import FilePath, read_table
from hydrocourse.method.catalogue import Catalogue
from hydrocourse.method.catalogue import catalogue as built_in_catalogue
from hydrocourse.method.drive import Drive
from hydrocourse.method.parts import make_part


def read_parts(path: FilePath, k_lambda: float | str = 1, catalogue: Catalogue | None = None) -> Drive:
    columns = {"component": ["наим", "найм"], "count": ["кол", "кіл"], "rate": ["инт"], "parallel": []}
    parts = [
        make_part(
            cells["component"],
            int(cells["count"]),
            parse_number(cells["rate"], "The rate") * 1e-6 if cells["rate"] else None,
            int(cells["parallel"] or 1),
            catalogue or built_in_catalogue(),
        )
        for _, cells in read_table(path, columns, ["component", "count"]).records
    ]
    return Drive(parts, k_lambda, name=Path(path).stem)
