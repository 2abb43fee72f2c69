"""The outside oracle: every solution of a model as IBM CP Optimizer finds it, with its own constructs."""

from docplex.cp import modeler
from docplex.cp.expression import integer_var

from schedport_plugins.cpoptimizer import find_program
from schedport_solvers.cpoptimizer.search import new_solver
from schedport_solvers.cpoptimizer.translation import Translation


def oracle_solutions(model):
    """Yield each solution, with the objective that CP Optimizer gives it."""
    translation = Translation(model)
    out = translation.context

    def watched(expression):
        """The search tries each value of an integer variable, but not each time of an interval."""
        variable = integer_var(-1000, 1000)
        out.cpo.add(variable == expression)
        return variable

    for interval in out.intervals:
        for field in (modeler.start_of, modeler.end_of, modeler.size_of):
            watched(field(interval, -1))
    for name in out.draft.domains.keys() & {"z", *(f"t{x.number}.size" for x in model.intervals)}:
        watched(out.value(name))
    objective = None if translation.objective is None else watched(translation.objective)
    if (goal := out.cpo.get_objective_expression()) is not None:
        out.cpo.remove(goal)
    with new_solver(translation, str(find_program()), {"SearchType": "DepthFirst", "Workers": 1}) as solver:
        while (result := solver.search_next()).is_new_solution():
            yield translation.decode(result), None if objective is None else result.get_value(objective)
