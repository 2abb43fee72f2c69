"""A plan that comes back: a table that a planner has edited, or an earlier result.

`drafting` puts it on the numbers of today's model. To check it, `completing` works out what it does not hold,
and `breaches` lists all that it breaks. To replan from it, `holding` adds what must not move to the model,
`repairing` makes it a solution, and `changes` sums up the outcome.
"""
