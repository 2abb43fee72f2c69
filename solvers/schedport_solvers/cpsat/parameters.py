"""CP-SAT's parameters, by the style of search, the number of workers and what the model contains."""

from enum import Enum

from schedport_solvers.cpsat.translation import Translation

PORTFOLIO_WORKERS = 4
"""From here on, one run holds every style at once."""

LIGHT_PRESOLVE = "symmetry_level:0 cp_model_probing_level:0 max_presolve_iterations:1"

# Learning on the bounds of start times, not on literals alone, shortens scheduling proofs severalfold.
_SCHEDULING = "use_new_integer_conflict_resolution:true"
_FULL_PORTFOLIO_WORKERS = 8
_LARGE_MODEL = 20_000
_LARGE_SCHEDULE = 1500
_FEW_TASKS = 10


class Style(Enum):
    CLAUSES = "no_lp", "linearization_level:0"
    LP = "default_lp", "linearization_level:1"
    FULL_LP = "max_lp", "linearization_level:2"
    FROM_BELOW = "objective_lb_search_no_lp", "linearization_level:0 use_objective_lb_search:true"


def is_large_schedule(translation: Translation) -> bool:
    """Say whether a model with intervals has so many constraints that a proof is unlikely.

    Probing then takes seconds, because each probe wakes the resources, and a first schedule is worth more.
    """
    return bool(translation.context.placements) and len(translation.model.constraints) > _LARGE_SCHEDULE


def is_sum_over_tasks(translation: Translation) -> bool:
    """Say whether the cost adds up over more than a few tasks, as tardiness does and a makespan does not."""
    is_sum = translation.cost is not None and len(translation.cost.pairs) > 1
    return is_sum and len(translation.timeline.start_variables()) > _FEW_TASKS


def choose(translation: Translation, workers: int, style: Style) -> str:
    subsolver, alone = style.value
    timed = translation.timeline.has_resources
    parts = [f"num_workers:{workers}", _SCHEDULING if timed else ""]
    if workers == 1:
        parts.append(alone)
    elif workers < PORTFOLIO_WORKERS:
        names = [subsolver, "default_lp" if style is Style.CLAUSES else "no_lp"][: workers - 1]
        parts.append(_subsolvers(names))
        parts.append("" if style in (Style.LP, Style.FULL_LP) else "linearization_level:0")
    elif workers < _FULL_PORTFOLIO_WORKERS and timed:
        parts.append(_subsolvers(["no_lp", "default_lp", "quick_restart_no_lp"][: workers - 2]))
    is_large = len(translation.model.constraints) > _LARGE_MODEL or is_large_schedule(translation)
    if workers < PORTFOLIO_WORKERS and is_large:
        parts.append(LIGHT_PRESOLVE)
    return " ".join(parts)


def for_small_model(style: Style) -> str:
    """Return the parameters of a neighbourhood, which has a few hundredths of a second."""
    return f"num_workers:1 {LIGHT_PRESOLVE} {_SCHEDULING} find_big_linear_overlap:false {style.value[1]}"


def _subsolvers(names: list[str]) -> str:
    """The other workers run CP-SAT's neighbourhoods, those on time windows and resources among them.

    The hint is for them. A whole search that begins by following it takes longer to prove.
    """
    chosen = [
        f'subsolvers:"{name}" subsolver_params{{name:"{name}" hint_conflict_limit:0}}' for name in names
    ]
    return " ".join([*chosen, f"num_full_subsolvers:{len(names)}"])
