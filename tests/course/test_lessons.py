"""What nbval does not see: sliders in motion, folded solutions, and whether a cross-check can fail."""

import re

import pytest
from lesson_probe import LESSONS, probe

NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?!\w)")


@pytest.fixture(scope="module", params=LESSONS, ids=lambda path: path.stem)
def report(request):
    return probe(request.param)


def test_sliders_work_from_end_to_end_and_change_their_picture(report):
    assert report["sliders"]
    assert [slider for slider in report["sliders"] if slider["errors"] or slider["inert"]] == []


def test_each_cross_check_fails_when_one_side_is_five_percent_off(report):
    assert report["checks"]
    assert [check["claim"] for check in report["checks"] if not check["can_fail"]] == []


def test_three_solutions_run_and_state_the_numbers_that_they_print(report):
    assert len(report["solutions"]) == 3
    for solution in report["solutions"]:
        printed = re.sub(r"✓.*|·10\S+", "", solution["printed"])
        stated = set(map(float, NUMBER.findall(solution["text"])))
        assert set(map(float, NUMBER.findall(printed))) <= stated, solution
