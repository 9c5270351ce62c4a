"""Sliders that redraw quickly and keep to themselves."""

import inspect
import io
from collections.abc import Callable
from types import FunctionType
from typing import Any

import ipywidgets
import matplotlib as mpl
from IPython import get_ipython
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from PIL import Image

from hydrocourse.method.checks import InputError
from hydrocourse.views.style import STYLE

WIDGET_MIME = "application/vnd.jupyter.widget-view+json"
_SLIDER_STYLE = STYLE | {"axes.titley": 1.0}


def slider(function: Callable[..., Any], /, **controls: ipywidgets.ValueWidget) -> None:
    """Show ipywidgets controls above what `function` makes of their values.

    If the function's first argument is `ax`, it plots on those axes; otherwise what it returns is shown.
    The output also holds the first picture, for readers who have no kernel.
    """
    display(Slider(function, controls).bundle(), raw=True)


class Slider:
    """The controls and their picture."""

    def __init__(self, function: Callable[..., Any], controls: dict[str, ipywidgets.ValueWidget]) -> None:
        self.function = _with_frozen_globals(function)
        self.controls = controls
        plots = next(iter(inspect.signature(function).parameters), None) == "ax"
        self.view = _PlotView() if plots else _ValueView()
        self.message = ipywidgets.Label()
        for name, control in controls.items():
            if not isinstance(control, ipywidgets.ValueWidget):
                raise InputError(f"Give {name} as a control, such as {name}=IntSlider(5, min=1, max=10).")
            control.description = control.description or name
            control.style.description_width = "190px"
            control.layout.width = "560px"
            control.observe(self._on_change, "value")
        self.still = self.redraw()

    def redraw(self) -> dict[str, Any]:
        """Draw for the controls' present values, and return the result as a MIME bundle."""
        return self.view.show(self.function, {name: c.value for name, c in self.controls.items()})

    def bundle(self) -> dict[str, Any]:
        """The live widget, with the still picture as its fallback."""
        box = ipywidgets.VBox([*self.controls.values(), self.view.widget, self.message])
        names = ", ".join(control.description for control in self.controls.values())
        widget = box._repr_mimebundle_()[WIDGET_MIME]
        return {**self.still, "text/plain": f"Slider: {names}", WIDGET_MIME: widget}

    def _on_change(self, _change: object) -> None:
        # JupyterLab hides a callback's error in its log, and the picture would just seem frozen.
        try:
            self.redraw()
            self.message.value = ""
        except Exception as error:
            self.message.value = f"{type(error).__name__}: {error}"


class _PlotView:
    """One figure, kept between redraws: building axes and ticks anew would triple the time."""

    def __init__(self) -> None:
        with mpl.rc_context(_SLIDER_STYLE):
            figure = Figure()
            self.ax = figure.add_axes((0.11, 0.14, 0.85, 0.77))
        # With the labels and the title pinned, Matplotlib need not measure every tick three more times.
        self.ax.xaxis.set_label_coords(0.5, 0, offset_copy(self.ax.transAxes, figure, y=-22, units="points"))
        self.ax.yaxis.set_label_coords(0, 0.5, offset_copy(self.ax.transAxes, figure, x=-42, units="points"))
        self.canvas = FigureCanvasAgg(figure)
        self.widget = ipywidgets.Image(format="png", layout={"width": f"{figure.bbox.width:.0f}px"})

    def show(self, function: Callable[..., Any], values: dict[str, Any]) -> dict[str, Any]:
        self._erase()
        with mpl.rc_context(_SLIDER_STYLE):
            function(self.ax, **values)
            self.canvas.draw()
        png = io.BytesIO()
        pixels = Image.frombuffer("RGBA", self.canvas.get_width_height(), bytes(self.canvas.buffer_rgba()))
        pixels.convert("RGB").save(png, "png", compress_level=1)
        self.widget.value = png.getvalue()
        return {"image/png": png.getvalue()}

    def _erase(self) -> None:
        ax = self.ax
        for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, ax.get_legend()):
            if artist is not None:
                artist.remove()
        ax.containers.clear()
        ax.set_prop_cycle(STYLE["axes.prop_cycle"])
        ax.relim()
        ax.set_autoscale_on(True)


class _ValueView:
    """Anything that Jupyter can display."""

    def __init__(self) -> None:
        self.widget = ipywidgets.Output()

    def show(self, function: Callable[..., Any], values: dict[str, Any]) -> dict[str, Any]:
        shell, value = get_ipython(), function(**values)
        formatter = shell.display_formatter if shell else None
        data = formatter.format(value)[0] if formatter else {"text/plain": repr(value)}
        self.widget.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)
        return data


def _with_frozen_globals(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy that sees the notebook's variables as they are now, whatever later cells assign."""
    if not isinstance(function, FunctionType):
        return function
    live, frozen = function.__globals__, dict(function.__globals__)

    def rebound(original: FunctionType) -> FunctionType:
        twin = FunctionType(original.__code__, frozen, None, original.__defaults__, original.__closure__)
        twin.__kwdefaults__ = original.__kwdefaults__
        return twin

    for name, value in frozen.items():
        if isinstance(value, FunctionType) and value.__globals__ is live:
            frozen[name] = rebound(value)
    return rebound(function)
