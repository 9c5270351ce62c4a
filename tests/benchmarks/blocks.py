"""Parallel pairs in series beside RePyability, the growth of the cost, and a 50-of-100 group."""

import time
from functools import partial

import numpy as np
from repyability import NonRepairableRBD
from surpyval import Exponential

import hydrocourse as hc

TIMES = np.linspace(1, 20000, 1000)


def best_of(function, repeats=7):
    """The shortest CPU time in milliseconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = function()
        times.append(time.process_time() - start)
    return 1000 * min(times), result


def rates(pairs):
    return np.random.default_rng(0).uniform(1e-6, 2e-5, (pairs, 2)).tolist()


def ours(pairs):
    return hc.series(hc.parallel(hc.Element("a", a), hc.Element("b", b)) for a, b in rates(pairs))


def theirs(pairs):
    stages = [["in"], *([f"a{i}", f"b{i}"] for i in range(pairs)), ["out"]]
    edges = [(a, b) for left, right in zip(stages, stages[1:], strict=False) for a in left for b in right]
    names = [name for stage in stages[1:-1] for name in stage]
    models = [Exponential.from_params([rate]) for pair in rates(pairs) for rate in pair]
    return NonRepairableRBD(edges, dict(zip(names, models, strict=True)))


def compare(what, our_route, their_route):
    (our_time, our_result), (their_time, their_result) = best_of(our_route), best_of(their_route)
    gap = np.max(np.abs(our_result / their_result - 1))
    print(f"{what}: {our_time:.1f} ms against {their_time:.1f} ms, {their_time / our_time:.1f} times as fast")
    print(f"  largest relative difference {gap:.1e}")


def curve_and_mean(pairs):
    system = ours(pairs)
    return system.reliability(TIMES), system.mttf()


if __name__ == "__main__":
    compare("200 pairs, build and P(t)", lambda: ours(200).reliability(TIMES), lambda: theirs(200).sf(TIMES))
    compare("200 pairs, T0 of the built system", ours(200).mttf, theirs(200).mean)
    for pairs in (200, 500, 1000, 2000):
        spent = best_of(partial(curve_and_mean, pairs), 3)[0]
        print(f"{pairs} pairs, build, P(t) and T0: {spent:.0f} ms, {spent / pairs:.3f} ms a pair")
    group = hc.k_of_n(50, (hc.Element("a", rate) for rate, _ in rates(100)))
    print(f"50 of 100 unequal members, P(t): {best_of(partial(group.reliability, TIMES), 3)[0]:.0f} ms")
