"""The searches that improve a schedule. `engine` says what one is, and `ENGINES` lists them."""

from collections.abc import Iterator
from pkgutil import resolve_name

from schedport_solvers.local.engines.engine import Engine
from schedport_solvers.local.outline.parts import Outline

ENGINES = [
    "backward:BackwardEngine",
    "routes.search:RouteEngine",
    "lines.search:LineEngine",
    "batches.search:BatchEngine",
    "ripple.search:RippleEngine",
    "network.search:SetupEngine",
    "evolution.search:ShopEngine",
    "network.blocks:BlockEngine",
    "network.search:NetworkEngine",
    "general.search:RichProjectEngine",
    "evolution.search:ProjectEngine",
    "general.search:GeneralEngine",
    "variation:VariationEngine",
]
"""In order of preference, as `module:class`. The last takes every outline."""


def engine_types() -> Iterator[type[Engine]]:
    """Yield the engines. Each is imported only when its turn comes, and that may load Numba."""
    for name in ENGINES:
        yield resolve_name(f"{__name__}.{name}")


def engine_for(outline: Outline) -> type[Engine]:
    """Return the first engine that accepts the outline."""
    return next(engine for engine in engine_types() if engine.accepts(outline))
