import ast

import pytest

import hydrocourse as hc


def rows_of(drive):
    return ast.literal_eval(hc.parts_source(drive).removeprefix("parts = "))


def test_rows_hold_the_added_joints_but_neither_k_lambda_nor_empty_rows():
    drive = hc.Drive({"gear pump": 1, "tank": 0, "hose": 3}, k_lambda=10, parallel={"gear pump": 2})
    assert rows_of(drive) == [
        ["", "gear pump", 1, 2, 3e-6, 13e-6, 27e-6],
        ["", "hose", 3, 1, 0.05e-6, 2e-6, 3.22e-6],
        ["", "detachable joint", 6, 1, 0.3e-6, 0.56e-6, 1.8e-6],
    ]


@pytest.mark.parametrize("name", ['Фильтр "Ф1"', "back\\slash", "two\nlines", '"], print(1), ["'])
def test_any_name_and_a_tiny_rate_come_back_unchanged(name):
    assert rows_of(hc.Drive({name: 1}, rates={name: 2.5e-13})) == [["", name, 1, 1, *[2.5e-13] * 3]]


def test_a_file_name_is_answered_with_the_right_call():
    with pytest.raises(hc.InputError, match="read_parts"):
        hc.parts_source("parts.xlsx")
