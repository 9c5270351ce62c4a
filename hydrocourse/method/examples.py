"""The worked example of Antonenko, «Расчет надежности ГПС», section 3."""

from dataclasses import replace

from hydrocourse.method.drive import Drive

# The guide prints rates without names, so the names are our reading of them.
_COUNTS = {
    "tank": 1,
    "variable piston pump with mechanical control": 1,
    "relief valve": 1,
    "spool valve": 2,
    "cylinder": 1,
    "rotary actuator": 1,
    "flow regulator": 2,
    "filter": 1,
    "check valve": 1,
    "electric motor": 1,
    "accumulator": 1,
    "high-pressure hose": 12,
    "hose": 8,
    "detachable joint": 40,
}
_RESTORED = "restored: not among the printed terms"
_NOTES = {
    "filter": "in no table; one value for all three levels",
    "electric motor": _RESTORED,
    "accumulator": _RESTORED,
    "high-pressure hose": "pressure lines",
    "hose": "return lines",
    "detachable joint": "two for each line",
}


def worked_example(k_lambda: float | str = 1) -> Drive:
    """The guide's drive. Its printed terms fall 6.5·10⁻⁶/h short of its total; two rows restore that.

    >>> round(worked_example().mttf())
    7680
    """
    parts = Drive(_COUNTS, rates={"filter": 0.8e-6}).parts
    noted = [replace(part, note=_NOTES.get(part.name, "")) for part in parts]
    return Drive(noted, k_lambda, name="worked example")
