"""Write hard_products.json with mpmath, from the textbook densities and without the package or SciPy."""

import json
from pathlib import Path

import mpmath as mp

INF = mp.inf
# Each law in standard form: its ends, density, survival function and centre and width.
STANDARD = {
    "norm": lambda: (-INF, INF, mp.npdf, lambda x: mp.ncdf(-x), 0, 1),
    "uniform": lambda: (0, 1, lambda x: 1, lambda x: 1 - x, 0.5, 1),
    "expon": lambda: (0, INF, lambda x: mp.exp(-x), lambda x: mp.exp(-x), 1, 1),
    "rayleigh": lambda: (0, INF, lambda x: x * mp.exp(-(x**2) / 2), lambda x: mp.exp(-(x**2) / 2), 1, 1),
    "weibull_min": lambda c: (
        *(0, 2000 ** (1 / c)),
        *(lambda x: c * x ** (c - 1) * mp.exp(-(x**c)), lambda x: mp.exp(-(x**c)), 1, 1 / c),
    ),
    "truncnorm": lambda a, b: (
        *(a, b, lambda x: mp.npdf(x) / (mp.ncdf(b) - mp.ncdf(a))),
        *(lambda x: (mp.ncdf(b) - mp.ncdf(x)) / (mp.ncdf(b) - mp.ncdf(a)), 0, 1),
    ),
    # These come first in a pair, where only the density is needed.
    "gamma": lambda a: (0, INF, lambda x: x ** (a - 1) * mp.exp(-x) / mp.gamma(a), None, a, mp.sqrt(a)),
    "beta": lambda a, b: (
        *(0, 1, lambda x: x ** (a - 1) * (1 - x) ** (b - 1) / mp.beta(a, b)),
        *(None, a / (a + b), mp.sqrt(a * b / (a + b) ** 3)),
    ),
    "invgauss": lambda mu: (
        *(0, INF, lambda x: mp.exp(-((x / mu - 1) ** 2) / (2 * x)) / mp.sqrt(2 * mp.pi * x**3)),
        *(None, mu, mu**1.5),
    ),
    "fatiguelife": lambda c: (
        *(0, INF, lambda x: (x + 1) / (2 * c * x**1.5) * mp.npdf((x - 1) / (c * mp.sqrt(x)))),
        *(None, 1, c),
    ),
}

# Each law is (name, shapes, loc, scale).
PAIRS = [
    (("gamma", [10000], 0, 0.000095), ("uniform", [], 0.85, 0.13), [0.79, 0.8075, 0.87, 0.95]),
    (("gamma", [10000], 0, 0.000095), ("expon", [], 0, 0.9), [0.01, 0.7, 6]),
    (("gamma", [0.5], 0.8, 0.05), ("weibull_min", [0.6], 0.85, 0.03), [0.68001, 0.7, 0.9]),
    (("gamma", [0.3], 0, 2), ("weibull_min", [0.5], 0, 0.5), [1e-9, 0.01, 0.7, 30]),
    (("beta", [0.5, 0.5], 0, 1), ("uniform", [], 0.5, 0.25), [0.01, 0.4999, 0.6, 0.7499]),
    (("beta", [9, 0.4], 0, 1), ("weibull_min", [0.7], 0.8, 0.05), [0.6, 0.7999, 0.8001, 0.9]),
    (("beta", [9, 0.4], 0, 1), ("norm", [], 0.95, 0.0005), [0.7, 0.945, 0.95, 0.952]),
    (("beta", [47500, 2500], 0, 1), ("truncnorm", [-9, 0.5], 0.95, 0.1), [0.6, 0.9, 0.95, 0.953]),
    (("norm", [], 0.5, 0.5), ("norm", [], 0.2, 0.4), [-0.5, -0.001, 0.001, 0.3, 2]),
    (("norm", [], 0.9, 0.3), ("expon", [], 0.8, 0.003), [-0.1, 0.2, 0.72, 1.5]),
    (("invgauss", [1e-6], 0, 950000), ("rayleigh", [], 0.7, 0.15), [0.663, 0.665, 0.8, 1.2]),
    (("invgauss", [2], 0, 0.4), ("weibull_min", [400], 0, 0.95), [0.02, 0.7, 9]),
    (("fatiguelife", [0.0005], 0, 0.93), ("expon", [], 0.8, 0.05), [0.743, 0.744, 0.8, 1.1]),
    (("fatiguelife", [1.5], 0, 0.5), ("truncnorm", [-3, 0], 1, 0.01), [0.02, 0.7, 12]),
]


class Law:
    def __init__(self, name, shapes, loc, scale):
        self.loc, self.scale = mp.mpf(loc), mp.mpf(scale)
        self.low, self.high, self.f, self.s, centre, width = STANDARD[name](*map(mp.mpf, shapes))
        steps = [centre + width * k for k in (-40, -12, -4, 0, 4, 12, 40)]
        marks = [self.low, *(x for x in steps if self.low < x < self.high), self.high]
        self.marks = [self.loc + self.scale * x for x in marks]

    def pdf(self, x):
        x = (x - self.loc) / self.scale
        return self.f(x) / self.scale if self.low < x < self.high else 0

    def sf(self, x):
        x = (x - self.loc) / self.scale
        return 1 if x <= self.low else 0 if x >= self.high else self.s(x)


def values(first, second, limit):
    y = mp.mpf(limit)
    near_zero = [sign * mp.mpf(10) ** -k for k in range(1, 12) for sign in (1, -1) if abs(y) < 0.1]
    marks = {*first.marks, 0, *near_zero, *(y / z for z in second.marks if z)}
    marks = sorted(x for x in marks if first.marks[0] <= x <= first.marks[-1])
    sf = integral(lambda x: first.pdf(x) * (second.sf(y / x) if x > 0 else 1 - second.sf(y / x)), marks)
    pdf = integral(lambda x: first.pdf(x) * second.pdf(y / x) / abs(x), marks)
    return {"limit": limit, "sf": sf, "pdf": pdf}


def integral(function, marks):
    value, error = mp.quad(function, marks, error=True, maxdegree=6)
    assert error < 1e-10 * value, (value, error)
    return float(value)


if __name__ == "__main__":
    mp.mp.dps = 45
    cases = [
        {"first": first, "second": second, "values": [values(Law(*first), Law(*second), y) for y in limits]}
        for first, second, limits in PAIRS
    ]
    text = "[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n"
    Path(__file__).with_name("hard_products.json").write_text(text, encoding="utf-8")
