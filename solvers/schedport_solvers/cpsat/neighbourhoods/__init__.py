"""Large-neighbourhood search: solve a small part of the best schedule again, over and over.

Each part becomes a typed model of its own, which holds only the tasks that may move and what they can touch.
So a step costs the same whatever the size of the whole model, which need never be translated. The scheme is
that of Laborie and Godard (2007): several ways to choose a part, a partial order that keeps the tasks around
it flexible, and a bandit that learns which way pays.

| Step | Modules |
| --- | --- |
| Once: bring the model into few shapes, and index it | `normal_form`, `reads`, `anatomy` |
| Make room around a stretch of time | `justifying`, `partial_order` |
| Say what may move | `choosing`, `part` |
| State the small model | `cut`, `placing`, `slices`, `folding` |
| Solve it, and learn from the result | `improver`, `bandit`, `schedule` |

Every solution of a small model, put back into the schedule, is a solution of the whole model. Nothing follows
in the other direction, so no proof and no bound ever comes from here.
"""
