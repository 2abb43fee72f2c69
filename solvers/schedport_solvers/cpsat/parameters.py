"""CP-SAT's parameters, by the number of workers and by what the model contains."""

from schedport_solvers.cpsat.translation import Translation


def choose(translation: Translation, workers: int, partnered: bool, warm: bool) -> str:
    scheduling = bool(translation.timeline.machines or translation.timeline.cumulatives)
    if not scheduling:
        return f"num_workers:{workers}"
    if workers == 1:
        return "num_workers:1 linearization_level:0"
    return f'num_workers:{workers} subsolvers:"no_lp" linearization_level:0'
