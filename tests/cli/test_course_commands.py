import io
from pathlib import Path

import pytest

from hydrocourse.cli import main
from hydrocourse.cli.console import survive_narrow_encoding
from hydrocourse.coursework.library import built_in_folders
from hydrocourse.coursework.notebooks import find_task, read_notebook
from hydrocourse.coursework.workspace import FIRST_LESSON, copy_course

PRACTICE = Path("hydrocourse-work/assignments/01_drive_estimate/practice-1.ipynb")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_course_is_copied_without_solutions_unless_asked(tmp_path):
    names = [path.name for path in copy_course(tmp_path)]
    assert (tmp_path / FIRST_LESSON).is_file() and names.count("template.ipynb") == 6
    assert not {"solution.ipynb", "assignment.py"} & set(names)
    assert [path.name for path in copy_course(tmp_path, solutions=True)] == ["solution.ipynb"] * 6


def test_a_second_start_keeps_edits_and_restores_what_was_deleted(tmp_path):
    edited, deleted, *_ = copy_course(tmp_path)
    edited.write_text("mine", encoding="utf-8")
    deleted.unlink()
    assert copy_course(tmp_path) == [deleted]
    assert edited.read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize(("name", "folder"), built_in_folders().items(), ids=built_in_folders())
def test_practice_and_its_solution_share_a_variant(name, folder):
    practice = Path("hydrocourse-work/assignments") / folder.name / "practice-1.ipynb"
    assert main(["practice", name]) == main(["solution", str(practice)]) == 0
    solution = practice.with_name("practice-1-solution.ipynb")
    assert find_task(read_notebook(practice)) == find_task(read_notebook(solution))
    assert ["BEGIN SOLUTION" in p.read_text(encoding="utf-8") for p in (practice, solution)] == [False, True]


def test_each_practice_variant_is_new_and_lands_in_the_folder_in_use(monkeypatch):
    main(["practice", "1", "--seed", "1"])
    first = PRACTICE.resolve()
    monkeypatch.chdir(first.parent)
    main(["practice", "1", "--seed", "2"])
    assert find_task(read_notebook(first)).data != find_task(read_notebook(Path("practice-2.ipynb"))).data


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [(r"\"practice\"", r"\"17\"", "for marks"), (r"\"lines\":", r"\"x\":", "was changed")],
)
def test_only_a_whole_practice_variant_gets_a_solution(capsys, old, new, advice):
    main(["practice", "1"])
    PRACTICE.write_text(PRACTICE.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert main(["solution", str(PRACTICE)]) == 2
    assert advice in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["practice", "9"], "1, 2, 3"),
        (["solution", "file"], "not a Jupyter notebook"),
        (["solution", "missing.ipynb"], "missing.ipynb"),
        (["start", "file"], "name a folder"),
        (["start", "--port", "99999"], "65535"),
    ],
)
def test_bad_input_gets_one_sentence(capsys, arguments, advice):
    Path("file").touch()
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert advice in line


@pytest.mark.parametrize("encoding", ["cp1251", "cp866"])
def test_symbols_are_spelt_out_on_a_narrow_console(encoding):
    console = io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)
    survive_narrow_encoding(console)
    console.write("Насос: λ0 = 13·10⁻⁶/h")
    assert console.buffer.getvalue().decode(encoding) == "Насос: lambda0 = 13·10^-6/h"
