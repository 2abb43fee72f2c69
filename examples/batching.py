"""An oven bakes two trays at once if they need the same heat, and they go in and come out together."""

from pycsp3 import minimize, satisfy

from sched_core import CumulFunction, IntervalVar, StateFunction, always_equal, makespan, pulse

WARM, HOT = 0, 1
# The heat that each tray needs, and its least and greatest baking time.
recipes = {
    "meringue": (WARM, 6, 8),
    "custard": (WARM, 4, 6),
    "biscuits": (WARM, 2, 3),
    "bread": (HOT, 5, 6),
    "pizza": (HOT, 3, 5),
}

# Heating up takes 1, cooling down takes 3.
oven = StateFunction("oven", transitions=[[0, 1], [3, 0]], initial_state=WARM)
trays = {name: IntervalVar(name, size=(least, most)) for name, (_, least, most) in recipes.items()}

satisfy(
    [
        always_equal(oven, tray, recipes[name][0], is_start_aligned=True, is_end_aligned=True)
        for name, tray in trays.items()
    ],
    CumulFunction([pulse(tray, 1) for tray in trays.values()], name="trays in the oven") <= 2,
)
minimize(makespan(trays))
