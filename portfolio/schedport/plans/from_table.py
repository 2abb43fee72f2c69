"""Read a plan's table against a model. A row gives a task's times, and its resource gives the members."""

from collections.abc import Iterator
from itertools import chain, combinations, islice, product

from sched_model.wording import time_words
from sched_tables.cells import TableError
from sched_tables.table import Table
from schedport.errors import InputError, inside
from schedport.plans.draft import Draft
from schedport.plans.lengths import end_from
from schedport.plans.names import Names
from schedport.plans.times import model_time
from schedport.result import Interval
from schedport.tasks.rows import PlannedTask
from schedport.tasks.structure import TaskStructure

Way = tuple[int, ...]
"""One way to do a task: the task itself, and the members that are then present."""

_MOST_WAYS = 1000
_MOST_ERRORS = 10


def draft_from_table(table: Table, structure: TaskStructure) -> Draft:
    """Raises `InputError`, which names each row that cannot be understood."""
    try:
        reader = _Reader(table, structure)
    except TableError as error:
        raise InputError(str(error)) from None
    errors = []
    for row in range(len(table)):
        try:
            reader.read_row(row)
        except (InputError, TableError) as error:
            errors.append(str(error))
    if errors:
        raise InputError(some_of(errors))
    return reader.draft


def some_of(errors: list[str]) -> str:
    more = [f"and {len(errors) - _MOST_ERRORS} more"] if len(errors) > _MOST_ERRORS else []
    return "\n".join([*errors[:_MOST_ERRORS], *more])


class _Reader:
    def __init__(self, table: Table, structure: TaskStructure) -> None:
        self.draft = Draft(structure)
        self._table, self._structure, self._model = table, structure, structure.model
        self._task, self._start, self._end = map(table.column, ("task", "start", "end"))
        has_choices = any(x in structure.alternatives for x in structure.tasks)
        self._resource = table.column("resource") if has_choices or table.has_column("resource") else None
        self._numbers = {structure.name(x): x for x in structure.tasks}
        self._tasks = Names("task", self._numbers)
        self._resources = Names("resource", chain.from_iterable(structure.labels))

    def read_row(self, row: int) -> None:
        task = self._read_task(row)
        if task is None:
            return
        start, end = self._read_time(row, self._start), self._read_time(row, self._end)
        self.draft.row_numbers[task] = self._table.row_numbers[row]
        if start is not None:
            self._place(task, row, start, end)
        elif end is not None:
            raise InputError(f"{self._table.where(row, self._start)}: it is empty, but the task has an end")
        else:
            self.draft.rows[task] = PlannedTask(self._structure.name(task))
            self.draft.places |= dict.fromkeys(self._structure.family[task])

    def _read_task(self, row: int) -> int | None:
        table = self._table
        text = table.text(row, self._task)
        if not (text or table.text(row, self._start) or table.text(row, self._end)):
            return None  # a note or a subtotal, in columns of the planner's own
        with inside(table.where(row, self._task)):
            if not text:
                raise InputError("it is empty")
            name = self._tasks.find(text)
            if name is None:
                self.draft.unknown[text.strip()] = f"{table.place}: row {table.row_numbers[row]}"
                return None
            if earlier := self.draft.row_numbers.get(self._numbers[name]):
                raise InputError(f"{name!r} is in row {earlier} too")
        return self._numbers[name]

    def _read_time(self, row: int, column: int) -> int | None:
        value = self._table.quantity(row, column)
        with inside(self._table.where(row, column)):
            return None if value is None else model_time(value, self._model.timescale)

    def _read_resources(self, row: int) -> list[str]:
        if self._resource is None:
            return []
        text = self._table.text(row, self._resource)
        with inside(self._table.where(row, self._resource)):
            return self._resources.find_all(text)

    def _place(self, task: int, row: int, start: int, end: int | None) -> None:
        draft, structure = self.draft, self._structure
        wanted = self._read_resources(row)
        ways = self._ways_to(task, wanted)
        ends = {way: end_from([self._model.intervals[x] for x in way], start) for way in ways}
        if end is None:
            end = self._only_end(row, set(ends.values()), start if task in draft.misplaced else None)
        # Where two members share a resource, the length tells which is meant.
        fitting = [way for way in ways if ends[way] in (end, None)] or ways[:1]
        resources = {structure.resource(sorted(way)) for way in fitting}
        is_sure = len(resources) == 1 and task not in draft.misplaced
        resource = resources.pop() if is_sure else ", ".join(wanted) or None
        draft.rows[task] = PlannedTask(structure.name(task), resource, start, end)
        if end < start:
            draft.faults[task] = f"ends at {time_words(end, self._model)}, before it starts"
            end = ends[fitting[0]] or start
        for x in structure.family[task]:
            is_in = [x in way for way in fitting]
            if x == task or (len(ways) < _MOST_WAYS and len(set(is_in)) == 1):
                draft.places[x] = Interval(start, end) if is_in[0] else None

    def _only_end(self, row: int, ends: set[int | None], default: int | None) -> int:
        end = ends.pop() if len(ends) == 1 else None
        if end is None and default is None:
            where = self._table.where(row, self._end)
            raise InputError(f"{where}: it is empty, and the task's start and resource do not tell its end")
        return end if end is not None else default or 0

    def _ways_to(self, task: int, wanted: list[str]) -> list[Way]:
        """Return the ways that use these resources, or all ways if none is named."""
        labels = self._structure.labels
        ways = (way for way in self._ways(task, wanted) if set(wanted) <= {n for x in way for n in labels[x]})
        if found := list(islice(ways, _MOST_WAYS)):
            return found
        usual = dict.fromkeys(
            self._structure.resource(sorted(way)) for way in islice(self._ways(task, []), 9)
        )
        choices = " or ".join(repr(each) for each in usual if each) or "no resource"
        self.draft.misplaced[task] = f"cannot run on {', '.join(wanted)!r}: it takes {choices}"
        return [(task,)]

    def _ways(self, x: int, wanted: list[str], above: Way = ()) -> Iterator[Way]:
        labels, choices = self._structure.labels, []
        for rule in self._structure.alternatives.get(x, ()):
            members = [
                m for m in rule.members if m not in above and (not wanted or {*labels[m]} <= {*wanted})
            ]
            below = {m: list(islice(self._ways(m, wanted, (*above, x)), _MOST_WAYS)) for m in members}
            teams = combinations(filter(below.__getitem__, members), rule.cardinality)
            picks = chain.from_iterable(product(*(below[member] for member in team)) for team in teams)
            choices.append([tuple(chain.from_iterable(pick)) for pick in islice(picks, _MOST_WAYS)])
        return ((x, *chain.from_iterable(chosen)) for chosen in product(*choices))
