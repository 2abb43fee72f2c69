"""A machine is cleaned after every second job that it runs: the paper's cleaning rule.

Python's `if` cannot test an expression, so the rule counts in the model how many jobs precede each cleaning.
"""

from pycsp3 import Sum, maximize, satisfy

from sched_core import (
    IntervalVar,
    SeqNoOverlap,
    SequenceVar,
    count_present,
    end_of,
    if_present_then,
    presence_of,
    start_of,
)

SHIFT, JOBS_PER_CLEANING = 14, 2
hours, profits = [2, 3, 1, 4, 2, 3], [5, 6, 3, 7, 4, 4]

jobs = [IntervalVar(f"job {i}", size=h, end=(0, SHIFT), optional=True) for i, h in enumerate(hours)]
cleanings = [IntervalVar(f"cleaning {j}", size=2, end=(0, SHIFT), optional=True) for j in range(2)]

satisfy(SeqNoOverlap(SequenceVar(jobs + cleanings, name="machine")))
for j, cleaning in enumerate(cleanings, start=1):
    done = Sum(presence_of(job) & (end_of(job) <= start_of(cleaning)) for job in jobs)
    satisfy(
        presence_of(cleaning) == (count_present(jobs) > JOBS_PER_CLEANING * j),
        if_present_then(cleaning, done == JOBS_PER_CLEANING * j),
    )
maximize(Sum(profit * presence_of(job) for job, profit in zip(jobs, profits, strict=True)))
