"""The reliability of hydraulic drives. Time is in hours and failure rates are in 1/h.

Only the names listed here are public. Each loads on first use, so importing the package is instant.
"""

import importlib
import sys
from typing import Any

__version__ = "0.1.0"

_MODULES = {
    "method.checks": ["InputError"],
    "method.block": ["Block"],
    "method.catalogue": ["catalogue"],
    "method.conditions": ["operating_conditions"],
    "method.drive": ["Drive"],
    "method.examples": ["worked_example"],
    "method.element": ["Element"],
    "method.structures": ["series", "parallel", "k_of_n", "bridge"],
    "method.standby": ["standby"],
    "method.folding": ["fold"],
    "method.importance": ["importance", "required_rate"],
    "method.concordance": ["concordance"],
    "method.wear": ["WearChain"],
    "method.quantization": ["quantize"],
    "method.laws": ["make_law", "dn", "dm"],
    "method.product": ["product"],
    "method.section": ["Section"],
    "method.wearing_section": ["WearingSection"],
    "method.fitting": ["fit", "rank_laws"],
    "files.parts": ["read_parts"],
    "files.catalogue": ["read_catalogue"],
    "files.panel": ["read_panel"],
    "files.wear": ["read_wear"],
    "files.readings": ["read_readings"],
    "views.style": ["use_style"],
    "views.tables": ["table"],
    "views.sliders": ["slider"],
    "views.cross_checks": ["cross_check"],
    "views.curves": ["plot_reliability"],
    "views.drive": ["plot_shares"],
    "views.panel": ["plot_rankings"],
    "views.wear": ["plot_state_graph", "plot_wear"],
    "views.pump": ["draw_pump"],
    "views.parametric": ["plot_fit"],
    "views.circuits": ["draw_worked_example", "draw_section"],
    "views.note": ["write_note"],
    "views.parts_source": ["parts_source"],
    "coursework.assignment": ["Assignment", "Question", "Mistake", "Work"],
    "coursework.task": ["Task"],
}
_MODULE_OF = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'hydrocourse' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__


if "IPython" in sys.modules:
    from hydrocourse.views.formatters import register_formatters

    register_formatters()
