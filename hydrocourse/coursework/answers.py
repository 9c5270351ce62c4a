"""Answers as they travel: from a student's value to a JSON output, and back. This is a stored format."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrocourse.coursework.assignment import Data
from hydrocourse.method.checks import InputError
from hydrocourse.views.numbers import format_number

FORMAT_VERSION = 1
ANSWER_MIME = "application/vnd.hydrocourse.answer+json"
# Enough for any marking, and few enough that nbval's exact comparison holds on other machines.
_STORED_DIGITS = 10


def is_blank(value: Any) -> bool:
    """Whether the template's `...` still stands in the value."""
    if isinstance(value, dict):
        value = list(value.values())
    return value is ... or value is None or (isinstance(value, list | tuple) and any(map(is_blank, value)))


def to_json(value: Any) -> Any:
    """A Python, NumPy or SymPy value as plain JSON."""
    if getattr(value, "free_symbols", None):
        raise InputError("This is a formula: put numbers in for its symbols with .subs(...).")
    if isinstance(value, bool | np.bool_) or getattr(value, "is_Boolean", False):
        return bool(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    if getattr(value, "is_Matrix", False) and 1 in value.shape:
        value = list(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Iterable):
        return [to_json(item) for item in value]
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"This is a {type(value).__name__}: give the number that you calculated.") from None
    if not math.isfinite(number):
        raise InputError(f"The value is {number}: look for a division by 0 or the logarithm of 0 or less.")
    return float(f"{number:.{_STORED_DIGITS}g}")


def format_answer(value: Any, unit: str = "") -> str:
    """An answer as a person reads it."""
    if unit:
        text = format_answer(value)
        if not unit.startswith("·"):
            return f"{text} {unit}"
        return f"{text} (in {unit[1:]})" if "·" in text else text + unit
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return format_number(value, 5)
    if isinstance(value, list):
        return f"[{', '.join(map(format_answer, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {format_answer(item)}" for key, item in value.items()) + "}"
    return str(value)


@dataclass(frozen=True)
class Recorded:
    """The last answer to each question, and the last data given to `task.use`."""

    answers: dict[str, Any]
    data: Data | None


def recorded_in(outputs: Iterable[Any]) -> Recorded:
    """What a notebook's outputs state, in the order given. Anything misshapen is passed over."""
    answers, data = {}, None
    for output in outputs:
        bundle = output.get("data") if isinstance(output, Mapping) else None
        payload = bundle.get(ANSWER_MIME) if isinstance(bundle, Mapping) else None
        if not isinstance(payload, Mapping):
            continue
        if isinstance(payload.get("question"), str) and "value" in payload:
            answers[payload["question"]] = payload["value"]
        elif isinstance(payload.get("data"), Mapping):
            data = dict(payload["data"])
    return Recorded(answers, data)
