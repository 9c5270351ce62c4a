"""Bubblewrap, for systems without Landlock or libseccomp. It is slower, as each kernel starts cold."""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from hydrocourse.coursework.running.confinement.readable import readable_paths

_SECONDS_TO_TRY = 30


@cache
def works() -> bool:
    """Whether it is installed and may make namespaces, which many containers forbid."""
    if not shutil.which("bwrap"):
        return False
    with tempfile.TemporaryDirectory() as folder:
        command = wrapped([sys.executable, "-c", ""], Path(folder))
        try:
            return subprocess.run(command, capture_output=True, timeout=_SECONDS_TO_TRY).returncode == 0
        except (OSError, subprocess.TimeoutExpired):
            return False


def wrapped(command: list[str], writable: Path) -> list[str]:
    """The command, run where only Python, the course and one writable folder exist."""
    options = ["--unshare-all", "--die-with-parent", "--cap-drop", "ALL", "--proc", "/proc", "--dev", "/dev"]
    for path in readable_paths().whole:
        options += ["--ro-bind-try", path, path]
    options += ["--bind", os.fspath(writable), os.fspath(writable), "--chdir", os.fspath(writable)]
    for path in ("/proc", "/dev", "/"):
        options += ["--remount-ro", path]
    return ["bwrap", *options, "--", *command]
