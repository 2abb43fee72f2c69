"""The line of each of PyCSP3's own constraints. Noting it slows building, so a run does not ask."""

from typing import Any

from pycsp3 import functions
from pycsp3.classes.entities import Entity

from sched_core.bridge.redirect import Function, redirect
from sched_core.bridge.repairs.definitions import leaves
from sched_core.errors import caller
from sched_core.recording import Recording


def record_origins() -> None:
    """Call this before the model is built, if statements are to be retracted from it.

    It also marks the constraints that only define a new variable, and keeps dates out of those variables'
    domains.
    """
    Recording.dates_may_go = True
    initialise = Entity.__init__

    def initialise_with_origin(self: Any, *args: Any, **options: Any) -> None:
        initialise(self, *args, **options)
        self.origin, self.is_definition = caller(), False

    Entity.__init__ = initialise_with_origin

    @redirect(functions._Intension)
    def _intension(native: Function, node: Any) -> Any:
        constraint = native(node)
        constraint.origin = node.origin
        return constraint

    @redirect(functions.satisfy_from_auxiliary)
    def _auxiliary(native: Function, users: list[Any] | None) -> Any:
        entities = users or []
        own = len(entities)
        posted = native(entities)
        for leaf in leaves(entities[own:]):
            leaf.is_definition = True
        return posted
