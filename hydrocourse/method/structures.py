"""Blocks joined in series and in parallel."""

import numpy as np

from hydrocourse.method.block import Array, Block


class Series(Block):
    def __init__(self, members: tuple[Block, ...], name: str) -> None:
        self.members, self.name = members, name

    def _cumulative_hazard(self, t: Array) -> Array:
        return np.sum([member._cumulative_hazard(t) for member in self.members], axis=0)

    def _hazard(self, t: Array) -> Array:
        return np.sum([member._hazard(t) for member in self.members], axis=0)

    def _constant_rate(self) -> float | None:
        rates = [member._constant_rate() for member in self.members]
        return None if None in rates else sum(rate or 0 for rate in rates)


class Parallel(Block):
    def __init__(self, members: tuple[Block, ...], name: str) -> None:
        self.members, self.name = members, name

    def _cumulative_hazard(self, t: Array) -> Array:
        with np.errstate(divide="ignore"):
            return -np.log1p(-np.prod([member.unreliability(t) for member in self.members], axis=0))

    def _hazard(self, t: Array) -> Array:
        q = np.array([member.unreliability(t) for member in self.members])
        density = sum(m.density(t) * np.delete(q, i, 0).prod(axis=0) for i, m in enumerate(self.members))
        return density / self.reliability(t)


def series(*members: Block, name: str = "series") -> Block:
    """Works while every member works."""
    return Series(members, name)


def parallel(*members: Block, name: str = "parallel") -> Block:
    """Works while any member works."""
    return Parallel(members, name)
