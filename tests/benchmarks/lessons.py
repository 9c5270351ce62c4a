"""Each lesson's time from a cold kernel (target 15 s), and its slowest slider's median redraw (100 ms).

Usage: python tests/benchmarks/lessons.py
"""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parent.parent))
    from lesson_probe import LESSONS, probe

    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for lesson in LESSONS:
        redraw = max(slider["seconds"] for slider in probe(lesson)["sliders"])
        client = NotebookClient(nbformat.read(lesson, as_version=4), extra_arguments=["--log-level=ERROR"])
        began = time.perf_counter()
        client.execute()
        print(f"{lesson.stem:32} {time.perf_counter() - began:5.1f} s   slider {1000 * redraw:4.0f} ms")
