"""Teach IPython to show the method's objects, loading each view only when it is first needed."""

import importlib
import sys
from functools import partial
from typing import Any

# Class in method/ -> function in views/ that returns its MIME bundle. The nearest base class wins.
_VIEWS = {
    "block.Block": "diagram.block_bundle",
    "folding.Folding": "folding.folding_bundle",
    "folding.Step": "folding.step_bundle",
    "importance.Importance": "importance.importance_bundle",
    "catalogue.Catalogue": "drive.catalogue_bundle",
    "conditions.Conditions": "drive.conditions_bundle",
    "drive.Drive": "drive.drive_bundle",
    "concordance.Panel": "panel.panel_bundle",
    "wear.WearChain": "wear.chain_bundle",
    "product.Product": "parametric.product_bundle",
    "section.Section": "parametric.section_bundle",
    "section.Simulation": "parametric.simulation_bundle",
    "fitting.Fit": "parametric.fit_bundle",
    "fitting.Ranking": "parametric.ranking_bundle",
}


def _bundle(view: str, value: object) -> Any:
    module, function = view.rsplit(".", 1)
    return getattr(importlib.import_module(f"hydrocourse.views.{module}"), function)(value)


def register_formatters() -> None:
    """Register the views with the running IPython shell, if there is one."""
    shell = sys.modules["IPython"].get_ipython()
    if shell is None:
        return
    for target, view in _VIEWS.items():
        module, name = target.split(".")
        shell.display_formatter.mimebundle_formatter.for_type_by_name(
            f"hydrocourse.method.{module}", name, partial(_bundle, view)
        )
