"""CP-SAT's parameters, by the number of workers and by what the model contains."""

from schedport_solvers.cpsat.translation import Translation


def choose(translation: Translation, workers: int, partnered: bool, warm: bool) -> str:
    scheduling = bool(translation.timeline.machines or translation.timeline.cumulatives)
    if not scheduling:
        return f"num_workers:{workers}"
    common = f"num_workers:{workers} linearization_level:0 use_new_integer_conflict_resolution:true"
    return common if workers == 1 else f'{common} subsolvers:"no_lp"'
