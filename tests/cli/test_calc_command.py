import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hydrocourse.cli import main

SAMPLES = Path(__file__).parents[1] / "files" / "samples"
EXAMPLE = str(SAMPLES / "worked-example.csv")


def figures(capsys, *arguments):
    assert main(["calc", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_guides_figures(capsys):
    levels = figures(capsys, EXAMPLE)
    rates = {level: values["failure_rate"] * 1e6 for level, values in levels.items()}
    assert rates == pytest.approx({"min": 29.245, "mean": 130.208, "max": 252.610})
    mean = levels["mean"]
    printed = {"0": 1, "2000": 0.771, "4000": 0.594, "6000": 0.458, "8000": 0.353}
    assert mean["reliability"] == pytest.approx(printed, abs=5e-4)
    assert mean["gamma_life"] == pytest.approx({"99": 77, "95": 394, "92": 640, "90": 809}, abs=0.5)
    assert (round(mean["mttf"]), round(mean["median_life"])) == (7680, 5323)


@pytest.mark.parametrize(
    ("k_lambda", "expected"),
    [(1, (0.934757, 8.43354e-6, 68857.5)), ("stationary", (0.326946, 139.745e-6, 6885.75))],
)
def test_a_duplicated_pump(capsys, k_lambda, expected):
    mean = figures(capsys, SAMPLES / "twin-pumps.csv", "--life", 8000, "--k-lambda", k_lambda)["mean"]
    assert mean["failure_rate"] is None
    got = (mean["reliability"]["8000"], mean["equivalent_rate"]["8000"], mean["mttf"])
    assert got == pytest.approx(expected, rel=5e-6)


def test_a_life_typed_the_russian_way(capsys):
    assert list(figures(capsys, EXAMPLE, "--life", "1 000,4")["min"]["reliability"])[1] == "250.1"


def test_tables_show_the_matched_rows_and_notices_go_to_standard_error(capsys):
    assert main(["calc", str(SAMPLES / "press-excel-ru.csv"), "--k-lambda", "railway"]) == 0
    out, err = capsys.readouterr()
    assert "relief valve" in next(line for line in out.splitlines() if "Клапан предохранительный" in line)
    assert "1967.88" in out
    assert "20 detachable joints" in err and "30, is used" in err


def test_a_department_catalogue(capsys, tmp_path):
    (tmp_path / "own.csv").write_text("name,rate\ntank,2.5\n", encoding="utf-8")
    mean = figures(capsys, EXAMPLE, "--catalogue", tmp_path / "own.csv")["mean"]
    assert mean["failure_rate"] == pytest.approx(131.208e-6)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([SAMPLES / "unknown-part.csv"], "line 5"),
        (["absent.csv"], "no file"),
        ([EXAMPLE, "--k-lambda", "desert"], "laboratory"),
    ],
)
def test_bad_input_gets_a_sentence_and_no_figures(capsys, arguments, said):
    assert main(["calc", *map(str, arguments)]) == 2
    out, err = capsys.readouterr()
    assert not out and said in err


@pytest.mark.parametrize(
    ("life", "said"), [("0", "above 0"), ("8,000", "two ways"), ("long", "give a number")]
)
def test_a_bad_life(capsys, life, said):
    with pytest.raises(SystemExit, match="2"):
        main(["calc", EXAMPLE, "--life", life])
    assert said in capsys.readouterr().err


def test_calc_loads_no_heavy_library_and_suits_a_narrow_console():
    script = (
        "import sys; from hydrocourse.cli import main; main(sys.argv[1:]); "
        "print({'scipy', 'matplotlib', 'sympy', 'nbformat', 'openpyxl'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "calc", str(SAMPLES / "twin-pumps.csv")]
    done = subprocess.run(
        command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp866"}
    )
    assert b"lambda0" in done.stdout and done.stdout.split()[-1] == b"set()"


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
def test_a_reader_that_stops_early_gets_no_error_message():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "hydrocourse", "calc", EXAMPLE]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
