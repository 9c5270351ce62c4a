"""A learner's commands: start, practice and solution."""

import os
import signal
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from hydrocourse.method.checks import InputError

_SIGN = "from nbformat.sign import TrustNotebookApp; TrustNotebookApp.launch_instance()"


def add_commands(commands: Any) -> None:
    """Add the commands to the parser."""
    start = commands.add_parser("start", help="copy the course to a working folder and open JupyterLab")
    start.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="default: hydrocourse-work")
    start.add_argument("--no-browser", action="store_true", help="print the address instead of opening it")
    start.add_argument("--port", type=int, metavar="N", help="default: 8888 or the next free port")
    start.add_argument("--solutions", action="store_true", help="also copy the practice variants' solutions")
    start.set_defaults(run=_start)

    practice = commands.add_parser("practice", help="make a fresh practice variant of an assignment")
    practice.add_argument("assignment", metavar="ASSIGNMENT", help="its number")
    practice.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="the working folder")
    practice.add_argument("--seed", type=int, metavar="N", help="the same N gives the same variant")
    practice.set_defaults(run=_practice)

    solution = commands.add_parser("solution", help="write the worked solution of a practice notebook")
    solution.add_argument("notebook", type=Path, metavar="NOTEBOOK")
    solution.set_defaults(run=_solution)


def _start(arguments: Namespace) -> int:
    from hydrocourse.coursework.workspace import DEFAULT_FOLDER, FIRST_LESSON, copy_course

    if arguments.port is not None and not 0 <= arguments.port <= 65535:
        raise InputError(f"The port is {arguments.port}: give a number up to 65535, such as 8888.")
    folder = (arguments.folder or DEFAULT_FOLDER).resolve()
    copied = copy_course(folder, arguments.solutions)
    _trust([path for path in copied if path.suffix == ".ipynb"])
    print(f"Your course is in {folder}. Files added: {len(copied)}; none was replaced.")
    print("Keep this window open while you work. To stop, press Ctrl+C twice.", flush=True)
    options = [
        "--ip=127.0.0.1",
        "--allow-root",
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
        *(["--no-browser"] if arguments.no_browser else []),
        *([] if arguments.port is None else [f"--port={arguments.port}"]),
    ]
    return _wait_for([sys.executable, "-m", "jupyterlab", *options], folder)


def _trust(notebooks: list[Path]) -> None:
    """Sign our own fresh copies, or JupyterLab hides their stored diagrams until they are run."""
    if notebooks:
        subprocess.run([sys.executable, "-c", _SIGN, *notebooks], capture_output=True)


def _wait_for(command: list[str], folder: Path) -> int:
    # So that `hydrocourse check` works in JupyterLab's terminal without activating anything.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    server = subprocess.Popen(command, cwd=folder, env={**os.environ, "PATH": path})
    # Ctrl+C reaches JupyterLab too, which asks before it stops.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, lambda *_: server.terminate())
    return server.wait()


def _practice(arguments: Namespace) -> None:
    from hydrocourse.coursework.workspace import write_practice

    path = write_practice(arguments.assignment, arguments.folder, arguments.seed)
    print(f'Your new variant is {path}\nFor its worked solution, run: hydrocourse solution "{path}"')


def _solution(arguments: Namespace) -> None:
    from hydrocourse.coursework.workspace import write_solution

    path = write_solution(arguments.notebook)
    print(f"The worked solution is {path}\nOpen it and choose Run > Run All Cells.")
