"""The questions that anything with a life answers."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocourse.method.checks import InputError, number

Array = NDArray[np.float64]


def as_hours(t: ArrayLike | None) -> Array:
    """Operating times as an array of floats."""
    try:
        hours = np.asarray(t, dtype=float)
    except (TypeError, ValueError):
        hours = np.asarray(np.nan)
    if not np.all(np.isfinite(hours) & (hours >= 0)):
        raise InputError("Give the time t in hours, as a number or an array of numbers, 0 or more.")
    return hours


def plain(values: Array) -> Any:
    """A float for one value, so that it prints as a number; otherwise the array."""
    return float(values) if np.ndim(values) == 0 else values


class Block(ABC):
    """Anything with a life: an element, a structure, a drive, a wear chain.

    A subclass gives H(t) = −ln P(t) and λ(t) for an array of any shape. P and Q both follow from H
    without losing digits, however near to 0 or 1 they are.
    """

    name: str

    @abstractmethod
    def _cumulative_hazard(self, t: Array) -> Array:
        """H(t) = −ln P(t)."""

    @abstractmethod
    def _hazard(self, t: Array) -> Array:
        """λ(t) = dH/dt."""

    def _constant_rate(self) -> float | None:
        """λ where it does not depend on time."""
        return None

    def _expanded(self) -> "Block":
        """The structure that stands for this block in a diagram; a single box stands for itself."""
        return self

    def reliability(self, t: ArrayLike | None = None) -> Any:
        """P(t), the probability of working for t hours without a failure."""
        return plain(np.exp(-self._cumulative_hazard(as_hours(t))))

    def unreliability(self, t: ArrayLike | None = None) -> Any:
        """Q(t) = 1 − P(t)."""
        return plain(-np.expm1(-self._cumulative_hazard(as_hours(t))))

    def density(self, t: ArrayLike) -> Any:
        """f(t) = λ(t)·P(t), in 1/h."""
        return self.hazard(t) * self.reliability(t)

    def hazard(self, t: ArrayLike) -> Any:
        """λ(t), the failure rate at the instant t, in 1/h."""
        return plain(self._hazard(as_hours(t)))

    def failure_rate(self) -> float:
        """The constant failure rate λ0, in 1/h."""
        rate = self._constant_rate()
        if rate is None:
            raise InputError(
                "This failure rate changes with time: use equivalent_rate(t) for its mean over t hours, "
                "or hazard(t) for its value at t."
            )
        return rate

    def equivalent_rate(self, t: ArrayLike) -> Any:
        """−ln P(t)/t: the constant rate that would give the same P at t. At t = 0 it is λ(0)."""
        hours = as_hours(t)
        mean = self._cumulative_hazard(hours) / np.where(hours > 0, hours, 1)
        return plain(np.where(hours > 0, mean, self._hazard(np.zeros(()))))

    def mttf(self) -> float:
        """T0 = ∫ P(t) dt, the mean time to failure in hours."""
        rate = self._constant_rate()
        if rate is not None:
            return 1 / rate
        from scipy.integrate import quad

        scale = self.gamma_life(50)
        return scale * quad(lambda u: self.reliability(scale * u), 0, np.inf, epsrel=1e-11)[0]

    def gamma_life(self, gamma: float) -> float:
        """The hours that `gamma` percent of units survive."""
        percent = number(gamma, "γ")
        if not 1 <= percent < 100:
            raise InputError(f"γ is {percent:g}: give a percentage from 1 to below 100, such as 90.")
        target = -np.log(percent / 100)
        rate = self._constant_rate()
        if rate is not None:
            return float(target / rate)
        from scipy.optimize import brentq

        return float(np.exp(brentq(lambda u: self._cumulative_hazard(np.exp(u)) - target, -50, 50)))
