"""A sheet of lines, circles and labels that becomes an SVG picture."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from itertools import pairwise

Point = tuple[float, float]


class Schematic:
    """A drawing; y grows downwards. It is black on white, so that it reads in a dark theme too."""

    def __init__(self, title: str, width: float, height: float) -> None:
        self._title, self._size = title, (width, height)
        self._shapes: list[str] = []

    def __repr__(self) -> str:
        return f"<Schematic: {self._title}>"

    def _repr_svg_(self) -> str:
        width, height = self._size
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
            f'viewBox="0 0 {width:g} {height:g}" font-family="Arial, Liberation Sans, sans-serif">'
            f'<title>{escape(self._title)}</title><rect width="{width:g}" height="{height:g}" fill="white"/>'
            f'<g fill="none" stroke="black" stroke-width="1.3">{"".join(self._shapes)}</g></svg>'
        )


class Pen:
    """Draws on a schematic."""

    def __init__(self, schematic: Schematic) -> None:
        self._add = schematic._shapes.append

    @contextmanager
    def at(self, x: float, y: float, flip: bool = False, mirror: bool = False) -> Iterator[None]:
        """Draw about the point (x, y), upside down or mirrored if asked."""
        self._add(f'<g transform="translate({x:g} {y:g}) scale({-1 if mirror else 1} {-1 if flip else 1})">')
        yield
        self._add("</g>")

    def path(self, commands: str, fill: str = "none", dashed: bool = False) -> None:
        """An SVG path."""
        style = ("" if fill == "none" else f' fill="{fill}"') + (' stroke-dasharray="4 3"' if dashed else "")
        self._add(f'<path d="{commands}"{style}/>')

    def line(self, *points: Point, dashed: bool = False) -> None:
        """A working line through the points; pilot and drain lines are dashed."""
        self.path(_through(points), dashed=dashed)

    def box(self, x: float, y: float, width: float, height: float, radius: float = 0) -> None:
        """A white rectangle from its top left corner."""
        self._add(
            f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" rx="{radius:g}" fill="white"/>'
        )

    def circle(self, x: float, y: float, radius: float, fill: str = "white") -> None:
        """A circle that hides the line beneath it."""
        self._add(f'<circle cx="{x:g}" cy="{y:g}" r="{radius:g}" fill="{fill}"/>')

    def junction(self, x: float, y: float) -> None:
        """The dot that tells joined lines from crossing ones."""
        self.circle(x, y, 2.2, "black")

    def rail(self, y: float, xs: list[float]) -> None:
        """A level line that joins upright lines at these x; all but its two ends get a dot."""
        ordered = sorted(xs)
        for left, right in pairwise(ordered):
            self.line((left, y), (right, y))
        for x in ordered[1:-1]:
            self.junction(x, y)

    def arrow(self, start: Point, end: Point) -> None:
        """A line with a head at its end."""
        heading = math.atan2(end[1] - start[1], end[0] - start[0])
        barbs = [
            (end[0] - 6 * math.cos(heading + a), end[1] - 6 * math.sin(heading + a)) for a in (-0.3, 0.3)
        ]
        self.line(start, end)
        self.path(_through((end, *barbs)) + "Z", fill="black")

    def text(self, x: float, y: float, words: str, colour: str = "black", anchor: str = "middle") -> None:
        """Words whose middle line is at y."""
        self._add(
            f'<text x="{x:g}" y="{y + 5:g}" font-size="14" text-anchor="{anchor}" fill="{colour}" '
            f'stroke="none">{escape(words)}</text>'
        )


def _through(points: tuple[Point, ...]) -> str:
    return "M" + "L".join(f"{round(x, 1):g} {round(y, 1):g}" for x, y in points)
