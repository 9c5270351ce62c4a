"""The commands release, grade, check and demo."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydrocourse.method.checks import InputError, positive, whole

if TYPE_CHECKING:
    from hydrocourse.coursework.classroom.grading import Graded
    from hydrocourse.coursework.running import Limits

_INTERRUPTED = 130


def add_commands(commands: Any) -> None:
    """Add the four commands to the parser."""
    check = _command(commands, "check", _check, "run your notebook from the start and see its marks")
    check.add_argument("notebook", type=Path, metavar="NOTEBOOK")
    _add_limits(check)

    release = _command(commands, "release", _release, "give each student on a roster a variant")
    release.add_argument("assignment", metavar="ASSIGNMENT", help="1, 2, ... or the folder of your own")
    release.add_argument(
        "--roster", type=Path, required=True, metavar="FILE", help="a table with id and name"
    )
    release.add_argument(
        "-o", "--output", type=Path, required=True, metavar="RELEASE", help="folder to write"
    )
    release.add_argument("--seed", default="", metavar="TEXT", help="any text; it draws other variants")

    grade = _command(commands, "grade", _grade, "run and mark a class's notebooks")
    grade.add_argument("release", type=Path, metavar="RELEASE", help="the folder that release wrote")
    grade.add_argument(
        "submissions", type=Path, nargs="+", metavar="SUBMISSIONS", help="folders, zips or notebooks"
    )
    grade.add_argument("-o", "--output", type=Path, required=True, metavar="RESULTS", help="folder to write")
    _add_limits(grade)
    grade.add_argument(
        "--jobs", type=int, metavar="N", help="notebooks at a time (default: one for each core)"
    )
    grade.add_argument(
        "--gradebook", type=Path, metavar="CSV", help="Moodle worksheet or Canvas gradebook to fill in"
    )
    grade.add_argument("--column", metavar="NAME", help="the gradebook's column for these marks")
    grade.add_argument("--show-answers", action="store_true", help="put the right answers in the feedback")
    grade.add_argument("--rerun", action="store_true", help="run unchanged notebooks again too")

    demo = _command(commands, "demo", _demo, "make a small sample class and grade it")
    demo.add_argument("folder", type=Path, nargs="?", default=Path("hydrocourse-demo"), metavar="FOLDER")


def _command(commands: Any, name: str, run: Any, summary: str) -> Any:
    parser = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
    parser.set_defaults(run=run)
    return parser


def _add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="time for one whole notebook")
    parser.add_argument("--memory", type=float, metavar="GB", help="memory for one notebook (default: 2)")


def _limits(arguments: argparse.Namespace) -> "Limits":
    from hydrocourse.coursework.running import Limits

    limits: dict[str, Any] = {}
    if arguments.timeout is not None:
        limits["timeout"] = positive(arguments.timeout, "--timeout")
    if arguments.memory is not None:
        limits["memory"] = int(positive(arguments.memory, "--memory") * 2**30)
    return Limits(**limits)


def _check(arguments: argparse.Namespace) -> None:
    from hydrocourse.coursework.classroom.check import check

    for line in check(arguments.notebook, _limits(arguments)):
        print(line, flush=True)


def _release(arguments: argparse.Namespace) -> None:
    from hydrocourse.coursework.classroom.release import STUDENTS, release
    from hydrocourse.files.roster import read_roster

    released = release(arguments.assignment, read_roster(arguments.roster), arguments.output, arguments.seed)
    kept = len(released.key.students) - len(released.added)
    print(
        f"Assignment {released.key.assignment}. New variants: {len(released.added)}.",
        end=" " if kept else "\n",
    )
    if kept:
        print(
            f"Unchanged: {kept}.",
            *(f"\n  {student.stem}.ipynb  {student.name}" for student in released.added),
        )
    print(f"Give each student their notebook from {arguments.output / STUDENTS}. Keep the rest to yourself.")
    for notice in released.notices:
        print(notice, file=sys.stderr)


def _grade(arguments: argparse.Namespace) -> int:
    from hydrocourse.coursework.classroom.grading import Options, grade
    from hydrocourse.coursework.results.gradebook import Gradebook

    if arguments.column and not arguments.gradebook:
        raise InputError("--column names a column of the gradebook: give that file with --gradebook.")
    options = Options(
        limits=_limits(arguments),
        workers=None if arguments.jobs is None else whole(arguments.jobs, "--jobs", least=1),
        rerun=arguments.rerun,
        show_answers=arguments.show_answers,
        gradebook=Gradebook(arguments.gradebook, arguments.column) if arguments.gradebook else None,
    )
    return _report(
        grade(arguments.release, arguments.submissions, arguments.output, options), arguments.output
    )


def _demo(arguments: argparse.Namespace) -> int:
    from hydrocourse.coursework.classroom import demo
    from hydrocourse.coursework.classroom.grading import Options, grade
    from hydrocourse.coursework.results.gradebook import Gradebook

    folder = arguments.folder
    demo.make_class(folder)
    print(f"A synthetic class of ten has handed in assignment 1. In {folder}, this command grades it:")
    print(
        f"  hydrocourse grade {demo.RELEASE} {demo.SUBMISSIONS} -o {demo.RESULTS} "
        f"--gradebook {demo.WORKSHEET}",
        flush=True,
    )
    options = Options(gradebook=Gradebook(folder / demo.WORKSHEET))
    graded = grade(folder / demo.RELEASE, [folder / demo.SUBMISSIONS], folder / demo.RESULTS, options)
    return _report(graded, folder / demo.RESULTS)


def _report(graded: "Graded", results: Path) -> int:
    from hydrocourse.coursework.results.pages import CLASS_PAGE

    statuses = Counter(grade.status for grade in graded.grades)
    print(f"Students: {', '.join(f'{count} {status}' for status, count in statuses.most_common())}.", end=" ")
    print(f"Flagged: {sum(bool(grade.flags) for grade in graded.grades)}. Notebooks run now: {graded.ran}.")
    if nobodys := Counter(file.status for file in graded.files if not file.student):
        print(f"Files that count for nobody: {', '.join(f'{n} {status}' for status, n in nobodys.items())}.")
    print(f"Open {results / CLASS_PAGE} for the class; grades.xlsx, grades.csv and feedback are beside it.")
    for notice in graded.notices:
        print(notice)
    if graded.interrupted:
        print("Stopped. Finished work is kept: the same command grades the rest.", file=sys.stderr)
    return _INTERRUPTED if graded.interrupted else 0
