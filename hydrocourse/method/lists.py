"""Users' lists, tuples, arrays and table columns, all as plain lists."""

from collections.abc import Iterable, Mapping, Set
from numbers import Real
from typing import Any

from hydrocourse.method.checks import InputError


def is_sequence(value: Any) -> bool:
    """Whether the value holds items in an order; text, dicts and sets do not count."""
    ordered = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)
    return ordered and getattr(value, "ndim", 1) > 0


def as_list(values: Any, what: str) -> list[Any]:
    """The items, with None for those that an array masks."""
    if not is_sequence(values):
        raise InputError(f"Give {what} as a list, in square brackets.")
    return list(values.tolist() if hasattr(values, "tolist") else values)


def is_missing(value: Any) -> bool:
    """Whether the value stands for an empty cell."""
    return (
        value is None
        or (isinstance(value, str) and not value)
        or (isinstance(value, Real) and value != value)
    )
