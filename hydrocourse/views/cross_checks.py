"""The check that two routes to a result agree."""

from typing import Any

import numpy as np
import sympy


def cross_check(claim: str, first: Any, second: Any, *, rtol: float = 1e-9) -> None:
    """Confirm that two formulas are identical, or that two numbers or arrays agree to `rtol`.

    >>> x = sympy.Symbol("x")
    >>> cross_check("the square of a sum", (x + 1) ** 2, x**2 + 2 * x + 1)
    ✓ the square of a sum
    """
    if not _agree(first, second, rtol):
        raise AssertionError(f"Cross-check failed: {claim}. One route gives {first}, the other {second}.")
    print(f"✓ {claim}")


def _agree(first: Any, second: Any, rtol: float) -> bool:
    left, right = np.asarray(first, dtype=object), np.asarray(second, dtype=object)
    if left.size == 0 or right.size == 0 or (left.ndim and right.ndim and left.shape != right.shape):
        return False
    return all(_same(a, b, rtol) for a, b in np.broadcast(left, right))


def _same(first: Any, second: Any, rtol: float) -> bool:
    if getattr(first, "free_symbols", None) or getattr(second, "free_symbols", None):
        return bool(sympy.simplify(first - second) == 0)
    return bool(np.isclose(float(first), float(second), rtol=rtol, atol=0))
