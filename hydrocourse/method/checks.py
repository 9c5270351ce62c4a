"""Checks of users' arguments, each failing with one sentence that says what to do."""

import math
from typing import Any


class InputError(ValueError):
    """Input that the user can mend; the message says how."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback, which would bury the sentence.
        return [f"InputError: {self}"]


def number(value: Any, what: str) -> float:
    """The value as a finite float; Python, NumPy and SymPy numbers all pass."""
    try:
        result = math.nan if isinstance(value, str | bytes | bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(f"{what} is {value!r}: give a finite number.")
    return result


def positive(value: Any, what: str) -> float:
    """The value as a float above zero."""
    result = number(value, what)
    if result <= 0:
        raise InputError(f"{what} is {result:g}: give a number above 0.")
    return result


def non_negative(value: Any, what: str) -> float:
    """The value as a float of zero or more."""
    result = number(value, what)
    if result < 0:
        raise InputError(f"{what} is {result:g}: give 0 or a positive number.")
    return result


def whole(value: Any, what: str, least: int = 0) -> int:
    """The value as an int of at least `least`."""
    result = number(value, what)
    if result < least or not result.is_integer():
        raise InputError(f"{what} is {result:g}: give a whole number, {least} or more.")
    return int(result)
