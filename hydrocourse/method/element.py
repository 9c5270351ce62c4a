"""One box of a block diagram."""

import numpy as np

from hydrocourse.method.block import Array, Block
from hydrocourse.method.checks import non_negative


class Element(Block):
    """A part with a constant failure rate, in 1/h."""

    def __init__(self, name: str, rate: float) -> None:
        self.name = name
        self.rate = non_negative(rate, f"The rate of {name!r}")

    def _cumulative_hazard(self, t: Array) -> Array:
        return self.rate * t

    def _hazard(self, t: Array) -> Array:
        return np.full_like(t, self.rate)

    def _constant_rate(self) -> float:
        return self.rate
