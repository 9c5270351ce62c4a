import ast
import doctest
import subprocess
import sys
from pathlib import Path

import pytest

import hydrocourse as hc

ROOT = Path(__file__).parent.parent.parent
API_PAGES = sorted(ROOT.glob("docs/api/*.md"))


def imports_of(folder):
    for file in (ROOT / "hydrocourse" / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)


def test_the_method_imports_nothing_but_itself_and_mathematics():
    allowed = {*sys.stdlib_module_names, "numpy", "scipy", "sympy", "rapidfuzz"}
    names = [name for name in imports_of("method") if not name.startswith("hydrocourse.method.")]
    assert names and [name for name in names if name.split(".")[0] not in allowed] == []


def test_a_drive_is_worked_without_heavy_imports():
    code = "import sys, hydrocourse as hc; hc.worked_example().mttf(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert not {"scipy", "matplotlib", "sympy", "IPython"} & set(loaded)


def test_every_public_name_loads_and_is_documented():
    pages = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/**/*.md"))
    assert [name for name in hc.__all__ if not getattr(hc, name).__doc__ or name not in pages] == []


@pytest.mark.parametrize("page", API_PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_docs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted and not result.failed
