"""The circuit of a drive: a power unit below, and a branch for each actuator above.

A layout is plain data, stored in the variants of assignment 1:
{"pump": name, "unit": [names], "branches": [{"task": label, "actuator": name, "P"/"A"/"B": name}]}.
"P" is a device before the spool valve; "A" and "B" hold back the oil that leaves the actuator by that line.
"""

from collections.abc import Callable, Mapping
from typing import Any

from hydrocourse.views.circuits import symbols
from hydrocourse.views.circuits.canvas import Pen, Schematic
from hydrocourse.views.circuits.symbols import ACTUATOR_PORT, HALF_BOX, PORT

Layout = Mapping[str, Any]

WORKED_EXAMPLE: Layout = {
    "pump": "variable piston pump with mechanical control",
    "unit": ["electric motor", "check valve", "accumulator", "filter"],
    "branches": [
        {"task": "feed", "actuator": "cylinder", "P": "flow regulator"},
        {"task": "turn", "actuator": "rotary actuator", "P": "flow regulator"},
    ],
}
POSITION_COLOUR = "#0072b2"

_SYMBOLS: dict[str, Callable[[Pen], None]] = {
    "accumulator": symbols.accumulator,
    "adjustable throttle": symbols.throttle,
    "back-pressure valve": symbols.relief_valve,
    "check valve": symbols.check_valve,
    "cylinder": symbols.cylinder,
    "filter": symbols.oil_filter,
    "flow regulator": symbols.flow_regulator,
    "heat exchanger": symbols.cooler,
    "reducing valve": symbols.reducing_valve,
    "relief valve": symbols.relief_valve,
    "rotary actuator": symbols.rotary_actuator,
    "solenoid valve": symbols.solenoid_valve,
    "unloading valve": symbols.unloading_valve,
}
_FIRST_BRANCH, _BRANCH_WIDTH = 200, 225
_PUMP_X, _UNLOADER_X, _RELIEF_X = 110, 225, 320
# Levels, from the top down.
_ACTUATOR, _BRAKE, _SPOOL, _INLET, _RETURN, _PRESSURE, _PUMP, _TANK = 68, 118, 198, 264, 306, 328, 428, 484


class Circuit:
    """A layout drawn: `schematic`, and in `positions` the numbers that each kind of part bears on it."""

    def __init__(self, layout: Layout, title: str) -> None:
        branches, self._unit = layout["branches"], layout["unit"]
        centres = [_FIRST_BRANCH + _BRANCH_WIDTH * index for index in range(len(branches))]
        drain_x = max(centres[-1] + 100, _RELIEF_X + 100)
        self.schematic = Schematic(title, drain_x + 60, _TANK + 20)
        self.positions: dict[str, list[int]] = {}
        self._pen = Pen(self.schematic)
        self._power_unit(layout["pump"], drain_x)
        # One valve on a fixed pump lets the oil idle to the tank; several must hold pressure for each other.
        idles = len(branches) == 1 and "accumulator" not in self._unit
        for x, branch in zip(centres, branches, strict=True):
            self._branch(x, branch, "tandem" if idles else "closed")
        self._return_line(drain_x)
        stub = [50] if "accumulator" in self._unit else []
        self._pen.rail(_PRESSURE, [*stub, _PUMP_X, _RELIEF_X, *(x - ACTUATOR_PORT for x in centres)])
        self._pen.rail(_RETURN, [drain_x, *(x + PORT for x in centres)])

    def _number(self, name: str, x: float, y: float) -> None:
        number = sum(map(len, self.positions.values())) + 1
        self.positions.setdefault(name, []).append(number)
        self._pen.text(x, y, str(number), POSITION_COLOUR)

    def _place(self, name: str, x: float, y: float, label: tuple[float, float], down: bool = False) -> None:
        with self._pen.at(x, y, flip=down):
            _SYMBOLS[name](self._pen)
        self._number(name, x + label[0], y + label[1])

    def _power_unit(self, pump: str, drain_x: float) -> None:
        pen = self._pen
        pen.path(f"M{_PUMP_X - 25} {_TANK - 14}v26H{drain_x + 25}v-26")
        self._number("tank", _PUMP_X - 38, _TANK)
        pen.line((_PUMP_X, _TANK), (_PUMP_X, _PRESSURE))
        with pen.at(_PUMP_X, _PUMP):
            symbols.pump(pen, variable=pump.startswith("variable"))
        self._number(pump, _PUMP_X + 29, _PUMP + 12)
        self._prime_mover(_PUMP_X - 62)
        if "check valve" in self._unit:
            self._place("check valve", _PUMP_X, _PRESSURE + 30, (-20, 0))
        for unloader in ("solenoid valve", "unloading valve"):
            if unloader in self._unit:
                self._unloader(unloader)
        pen.line((_RELIEF_X, _PRESSURE), (_RELIEF_X, _TANK))
        self._place("relief valve", _RELIEF_X, _PUMP, (16, -27), down=True)
        if "accumulator" in self._unit:
            pen.line((50, _PRESSURE), (50, _PRESSURE - 20))
            self._place("accumulator", 50, _PRESSURE - 20, (-25, -25))

    def _prime_mover(self, x: float) -> None:
        if "electric motor" in self._unit:
            self._pen.circle(x, _PUMP, 17)
            self._number("electric motor", x, _PUMP - 29)
        else:
            self._pen.box(x - 16, _PUMP - 16, 32, 32)
            self._pen.text(x, _PUMP - 29, "engine")
        self._pen.text(x, _PUMP, "M")

    def _unloader(self, name: str) -> None:
        """Returns the pump's flow to the tank, from before the check valve, while no actuator needs it."""
        tee = _PRESSURE + 58
        self._pen.line((_PUMP_X, tee), (_UNLOADER_X, tee), (_UNLOADER_X, _TANK))
        self._pen.junction(_PUMP_X, tee)
        self._place(name, _UNLOADER_X, _PUMP, (16, -27), down=True)
        if name == "unloading valve":
            x = _UNLOADER_X - 35
            self._pen.line((x, _PRESSURE), (x, _PUMP), (_UNLOADER_X - 14, _PUMP), dashed=True)
            self._pen.junction(x, _PRESSURE)

    def _branch(self, x: float, branch: Mapping[str, str], centre: str) -> None:
        pen, inlet_x, below = self._pen, x - ACTUATOR_PORT, _SPOOL + HALF_BOX
        pen.line((inlet_x, _PRESSURE), (inlet_x, below + 14), (x - PORT, below + 14), (x - PORT, below))
        pen.line((x + PORT, below), (x + PORT, _RETURN))
        if "P" in branch:
            self._place(branch["P"], inlet_x, _INLET, (-36, 0))
        with pen.at(x, _SPOOL):
            symbols.spool_valve(pen, centre)
        self._number("spool valve", x - 85, _SPOOL)
        for line, side in (("A", -1), ("B", 1)):
            port, line_x, above = x + side * PORT, x + side * ACTUATOR_PORT, _SPOOL - HALF_BOX
            pen.line((port, above), (port, above - 14), (line_x, above - 14), (line_x, _ACTUATOR))
            if line in branch:
                self._brake(branch[line], line_x, side)
        self._place(branch["actuator"], x, _ACTUATOR, (-61, -14))
        pen.text(x, 14, branch["task"])

    def _brake(self, name: str, x: float, side: int) -> None:
        """A device that holds back the outflow, with a check valve round it for the inflow."""
        bypass = x + side * 42
        self._pen.line((x, _BRAKE + 32), (bypass, _BRAKE + 32), (bypass, _BRAKE - 32), (x, _BRAKE - 32))
        self._pen.junction(x, _BRAKE + 32)
        self._pen.junction(x, _BRAKE - 32)
        self._place(name, x, _BRAKE, (-side * 28, 22), down=True)
        self._place("check valve", bypass, _BRAKE, (side * 18, 0))

    def _return_line(self, x: float) -> None:
        self._pen.line((x, _RETURN), (x, _TANK))
        for name, y in (("heat exchanger", _PUMP - 56), ("filter", _PUMP)):
            if name in self._unit:
                self._place(name, x, y, (32, 0))


def draw_worked_example() -> Schematic:
    """A circuit with the parts of `worked_example()`. The layout is ours, not the guide's."""
    return Circuit(WORKED_EXAMPLE, "the worked example, in our own layout").schematic
