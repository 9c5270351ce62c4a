"""The product of two gamma laws beside OpenTURNS, and the time that a slider spends on a section."""

import time
import warnings
from functools import partial

import numpy as np
import openturns as ot
from scipy import stats

import hydrocourse as hc

LIMITS = np.linspace(0.6, 1, 200)


def best_of(function, repeats=15):
    """The shortest time in milliseconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return 1000 * min(times), result


def ours():
    return hc.product(stats.gamma(400, scale=1 / 420), stats.gamma(300, scale=1 / 320)).sf(LIMITS)


def theirs():
    return np.ravel((ot.Gamma(400, 420) * ot.Gamma(300, 320)).computeComplementaryCDF(LIMITS[:, None]))


def section(count, has_lock):
    valve, lock, cylinder = (
        hc.make_law("beta", *pair) for pair in [(0.93, 0.02), (0.99, 0.005), (0.95, 0.02)]
    )
    return hc.Section(valve, [cylinder] * count, lock if has_lock else None).sf(LIMITS[::4])


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "These laws put")
    (our_time, our_sf), (their_time, their_sf) = best_of(ours), best_of(theirs)
    print(f"sf at 200 limits: hydrocourse {our_time:.1f} ms, OpenTURNS {ot.__version__} {their_time:.1f} ms")
    print(f"{their_time / our_time:.1f} times as fast (target 2)")
    print(f"largest difference in sf: {np.abs(our_sf - their_sf).max():.0e}")
    for scheme, parts in {"a": (1, False), "b": (1, True), "c": (2, True), "d": (2, False)}.items():
        print(
            f"scheme ({scheme}), built anew, sf at 50 limits: {best_of(partial(section, *parts))[0]:.1f} ms"
        )
