"""Numbers as people type them into cells."""

from hydrocourse.method.checks import InputError


def parse_number(text: str, what: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{what} is {text!r}: give a number.") from None
