"""The submodules from which scripts for `pycsp3-scheduling` import, with `sched_core` for its prefix.

That library's layout is not ours, so its paths are a table here and not files. `install` puts the names
into our module of the same path, or into a new empty module where we have none. Our own modules can
therefore move freely. A package offers all the names of its submodules.

Where a function has its module's name, as `chain` has, the package's attribute is the function. So our own
code writes `from sched_core.package.module import name`, never `from sched_core.package import module`.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType

from sched_core import registries

_NAMES_BY_PATH = {
    "variables.interval": """
        INTERVAL_MIN INTERVAL_MAX IntervalVar IntervalVarArray IntervalVarDict
        register_interval get_registered_intervals clear_interval_registry""",
    "variables.sequence": """
        SequenceVar SequenceVarArray register_sequence get_registered_sequences clear_sequence_registry""",
    "expressions.interval_expr": """
        IntervalExpr start_of end_of size_of length_of presence_of overlap_length expr_min expr_max""",
    "expressions.sequence_expr": """
        next_arg start_of_next end_of_next size_of_next length_of_next type_of_next
        prev_arg start_of_prev end_of_prev size_of_prev length_of_prev type_of_prev
        clear_sequence_expr_cache""",
    "expressions.element": "ElementArray ElementMatrix element element2d",
    "expressions.aggregate": "count_present earliest_start latest_end span_length makespan",
    "interop": """
        start_time end_time presence_time interval_value IntervalValue
        model_statistics solution_statistics ModelStatistics SolutionStatistics""",
    "constraints.precedence": """
        start_at_start start_at_end end_at_start end_at_end
        start_before_start start_before_end end_before_start end_before_end""",
    "constraints.grouping": "span alternative synchronize",
    "constraints.sequence": "SeqNoOverlap first last before previous same_sequence same_common_subsequence",
    "constraints.cumulative": "SeqCumulative",
    "constraints.forbidden": "forbid_start forbid_end forbid_extent",
    "constraints.presence": """
        presence_implies presence_or presence_or_all presence_xor all_present_or_all_absent
        if_present_then at_least_k_present at_most_k_present exactly_k_present""",
    "constraints.chain": "chain strict_chain",
    "constraints.overlap": "must_overlap overlap_at_least no_overlap_pairwise disjunctive",
    "constraints.bounds": "release_date deadline time_window",
    "functions.cumul_functions": """
        CumulExpr CumulFunction CumulConstraint CumulHeightExpr pulse step_at step_at_start step_at_end
        cumul_range always_in height_at_start height_at_end
        register_cumul get_registered_cumuls clear_cumul_registry""",
    "functions.state_functions": """
        StateFunction StateConstraint TransitionMatrix always_equal always_constant always_no_state
        always_in requires_state sets_state get_registered_state_functions clear_state_function_registry""",
}


def install(language: Mapping[str, object]) -> None:
    """Offer the top-level names of `sched_core`, and the registries, at each of their paths."""
    values = {**vars(registries), **language}
    offers: dict[str, list[str]] = {}
    for path, names in _NAMES_BY_PATH.items():
        package = path.partition(".")[0]
        offers.setdefault(package, []).extend(names.split())
        offers[path] = names.split()
    # All modules first: loading one sets its package's attribute, which could replace a function.
    modules = {path: _module(f"sched_core.{path}") for path in offers}
    for path, offered in offers.items():
        vars(modules[path]).update({name: values[name] for name in offered}, __all__=offered)


def _module(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
    module = sys.modules[name] = ModuleType(name, "Names of `sched_core`, at a path of `pycsp3-scheduling`.")
    parent, _, child = name.rpartition(".")
    setattr(sys.modules[parent], child, module)
    return module
