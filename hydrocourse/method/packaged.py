"""The tables that ship with the package, and the publications that they come from."""

import csv
from importlib.resources import files

SOURCES = {
    "guide": "V. I. Antonenko, «Расчет надежности ГПС» (2016), table 1",
    "pump paper": "A. Y. Lebedev, «Прогнозування надійності лабіринтно-гвинтового насоса», table 3",
}


def packaged_rows(name: str) -> list[dict[str, str]]:
    """The rows of one table in the data folder."""
    text = (files("hydrocourse.method") / "data" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
