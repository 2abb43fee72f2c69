"""A model's solutions as text: an `<instantiation>` on the names of `names`, as `solution_text` writes it."""

from sched_model.model import Model
from schedport_xcsp.solutions import listed_values, read_solution


def read_values(text: str, model: Model) -> dict[str, int]:
    """Return the values that an instantiation gives. Raises `FormatError`.

    As in XCSP3, a variable that is left out gets its least value. The checker judges all the rest.
    """
    if model.is_plain:
        return read_solution(text, model.plain_part())
    return (
        {name: domain.lo for name, domain in model.variables.items()}
        | listed_values(text)
        | model.period_times()
    )
