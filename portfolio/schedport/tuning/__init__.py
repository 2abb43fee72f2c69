"""From a campaign to a portfolio, for `schedport tune`.

No solver is run. A campaign has run each *contender* alone on the same instances, so the race of a *team* of
contenders can be replayed: at each moment it has the best solution that any member had by then, and it ends
at the first proof.

| Module | Step |
| --- | --- |
| `selection` | Pick the runs that can be compared |
| `contenders` | Find the solvers and options behind those runs |
| `teams` | Say which contenders can race together, and write their config |
| `replay` | Score a team on each instance |
| `search` | Find the best team for some instances |
| `holdout` | Measure the gain on instances that the search has not seen |
| `tuner` | Do all of these in order |
| `findings` | Put the outcome into words and tables |
"""
