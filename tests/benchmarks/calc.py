"""`hydrocourse calc` against `import repyability`, each in a fresh process. The target is a ratio of 0.5."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

RUNS = 7
SAMPLES = Path(__file__).parents[1] / "files" / "samples"
# Without stored bytecode every start would compile the libraries again.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
CALC = ["-m", "hydrocourse", "calc"]
COMMANDS = {
    "import repyability": ["-c", "import repyability"],
    "calc, worked example": [*CALC, SAMPLES / "worked-example.csv"],
    "calc, Russian CSV": [*CALC, SAMPLES / "press-excel-ru.csv"],
    "calc, duplicated pump": [*CALC, SAMPLES / "twin-pumps.csv"],
    "calc, workbook": [*CALC, SAMPLES / "formulas.xlsx", "--sheet", "good"],
}


def seconds(arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=ENVIRONMENT)
    return time.perf_counter() - start


def main():
    # The commands take turns, so that a busy moment slows them alike. The first round warms the caches.
    rounds = [[seconds(arguments) for arguments in COMMANDS.values()] for _ in range(RUNS + 1)][1:]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for name, median in zip(COMMANDS, medians, strict=True):
        print(f"{name:24}{median:6.2f} s, ratio {median / medians[0]:.2f}")


if __name__ == "__main__":
    main()
