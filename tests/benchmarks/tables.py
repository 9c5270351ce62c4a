"""How the time to read a parts list grows from 10,000 to 100,000 rows. Linear growth is a ratio of 10."""

import tempfile
import time
from pathlib import Path

from openpyxl import Workbook

import hydrocourse as hc

SIZES = (10_000, 100_000)
HEADER = ("Наименование", "Кол-во", "Интенсивность отказов")
NAMES = [entry.name_ru for entry in hc.catalogue().values()]
ROWS = {
    "catalogue names": lambda n: (NAMES[n % len(NAMES)], 2, ""),
    "a type code on each name": lambda n: (f"{NAMES[n % len(NAMES)]} АБ-{n}", "2 шт.", ""),
    "own names and rates": lambda n: (f"Фильтр {n}", 1, "0,3"),
    "every row refused": lambda n: (f"Клапан обратый {n}", 1, ""),
}


def save(path, rows):
    if path.suffix == ".csv":
        path.write_text("\n".join(";".join(map(str, row)) for row in rows), encoding="cp1251")
        return
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def seconds(path, make_row, size):
    save(path, [HEADER, *map(make_row, range(size))])
    start = time.process_time()
    try:
        hc.read_parts(path)
    except hc.InputError:
        if make_row is not ROWS["every row refused"]:
            raise
    return time.process_time() - start


def main():
    cases = [(case, ".csv") for case in ROWS] + [("catalogue names", ".xlsx")]
    with tempfile.TemporaryDirectory() as folder:
        for case, suffix in cases:
            path = Path(folder, "parts" + suffix)
            seconds(path, ROWS[case], 100)
            small, large = (seconds(path, ROWS[case], size) for size in SIZES)
            print(f"{suffix:6}{case:26}{small:6.2f} s{large:7.2f} s of CPU, ratio {large / small:.1f}")


if __name__ == "__main__":
    main()
