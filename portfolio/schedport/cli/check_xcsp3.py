"""Check a solution against an XCSP3 instance, and name the first constraint that it violates."""

from pathlib import Path

from sched_draw.text import printable
from schedport.errors import InputError
from schedport.textfiles import read_text
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.instance import Instance
from schedport_xcsp.reader import read_instance
from schedport_xcsp.solution_files import Answer, read_answer
from schedport_xcsp.solutions import completed
from schedport_xcsp.traversal import used_variables


def check_solution(instance_file: Path, solution_file: Path) -> bool:
    """Print the verdict, and return whether the solution is valid. Raises `InputError`."""
    try:
        instance = read_instance(instance_file)
    except (FormatError, Unsupported) as error:
        raise InputError(str(error)) from None
    try:
        answer = read_answer(read_text(solution_file), instance)
    except FormatError as error:
        raise InputError(f"{solution_file}: {error}") from None
    fault = _fault(instance, answer)
    _show(f"INVALID: {fault}" if fault else _acceptance(instance, answer))
    if answer.earlier:
        _show(f"The file holds {answer.earlier + 1} solutions, and the last one was checked.")
    return not fault


def _fault(instance: Instance, answer: Answer) -> str | None:
    missing = [name for name in instance.variables if name not in answer.values]
    used = used_variables(instance) if missing else set()
    if needed := [name for name in missing if name in used]:
        return f"no value for {_some(needed)}, which the constraints or the objective use"
    values = completed(answer.values, instance)
    if violation := find_violation(instance, values):
        return violation
    if instance.objective and answer.cost is not None:
        objective = objective_value(instance.objective, values)
        if objective != answer.cost:
            return f"every constraint holds, but the objective is {objective}, not the stated {answer.cost}"
    return None


def _acceptance(instance: Instance, answer: Answer) -> str:
    text = "VALID"
    if instance.objective:
        text += f": objective {objective_value(instance.objective, completed(answer.values, instance))}"
    if missing := [name for name in instance.variables if name not in answer.values]:
        text += f" (no value for {_some(missing)}, which nothing uses)"
    return text


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _show(line: str) -> None:
    print(printable(line))
