"""Do once, in the host, the slow part of starting a kernel. Each forked kernel inherits the result."""

import importlib
import io
from collections.abc import Iterable
from contextlib import suppress

from hydrocourse.coursework.running.confinement.readable import readable_paths
from hydrocourse.coursework.running.kernel import SLOW_LIBRARIES

_ALWAYS = (
    "hydrocourse.coursework.running.kernel.app",
    "hydrocourse.coursework.task",
    "ipykernel.debugger",
    "matplotlib.pyplot",
    "numpy.random",
)


def warm_up() -> None:
    """Load what every notebook needs."""
    for name in _ALWAYS:
        importlib.import_module(name)
    _draw_a_plot()
    readable_paths()


def load(libraries: Iterable[str]) -> None:
    """Load the slow libraries that a notebook used, since its classmates will use them too."""
    for name in SLOW_LIBRARIES:
        if name in libraries:
            with suppress(ImportError):
                importlib.import_module(name)


def _draw_a_plot() -> None:
    from matplotlib.figure import Figure

    figure = Figure()
    axes = figure.add_subplot(xlabel="$t$, h")
    axes.plot([0, 1], label="P")
    axes.legend()
    figure.savefig(io.BytesIO(), format="png")
