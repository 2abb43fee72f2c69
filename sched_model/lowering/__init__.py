"""The pass from a model to XCSP3-core, for the solvers and the users that need it.

- `posting` walks through the model, and hands each construct to the file that is named as in `constructs/`.
- `context` holds what those files share: the intervals' variables, and the lowered form of each name.
- `target/` builds the instance, in the shapes that every solver gets right. It knows no construct.
- `lowered` is the result, which carries solutions both ways.

A *model term* uses the model's names. A *lowered term* uses the instance's variables, each a `Var`.
"""

from sched_model.lowering.lowered import Lowered
from sched_model.lowering.posting import lower

__all__ = ["Lowered", "lower"]
