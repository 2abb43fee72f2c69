"""A model with one of everything that a chart shows. Each start is fixed or forced, so its chart is known."""

from pycsp3 import minimize, satisfy

import sched_core as sc

shift = [(0, 100), (4, 0), (6, 50), (10, 100)]
mix = [sc.IntervalVar(f"mix {dough}", size=3, intensity=shift, granularity=100) for dough in ("rye", "wheat")]
bake = [sc.IntervalVar(f"bake {dough}", size=4) for dough in ("rye", "wheat")]
pack = sc.IntervalVar("pack")
by_hand = sc.IntervalVar("by hand", size=5, optional=True)
by_robot = sc.IntervalVar("by robot", size=2, optional=True)
cool = sc.IntervalVar("cool", start=4, size=2)
order = sc.IntervalVar("order", start=1, size=0)
heat = sc.StateFunction("heat", transitions=[[0, 1, 1], [1, 0, 2], [1, 2, 0]])
crew = sc.CumulFunction([sc.pulse(mix[0], 2), sc.pulse(mix[1], (1, 3)), sc.pulse(by_hand, 3)], name="crew")
loaves = sc.CumulFunction(
    [sc.step_at(0, 1), *(sc.step_at_end(x, 4) for x in bake), sc.step_at_start(pack, -9)], name="loaves"
)

satisfy(
    sc.end_before_start(mix[0], mix[1]),
    [sc.end_before_start(a, b) for a, b in zip(mix, bake, strict=True)],
    sc.SeqNoOverlap(sc.SequenceVar(mix, name="mixer")),
    sc.SeqNoOverlap(sc.SequenceVar(bake, types=[0, 1], name="oven"), [[0, 3], [1, 0]]),
    sc.alternative(pack, [by_hand, by_robot]),
    sc.SeqNoOverlap(sc.SequenceVar([by_hand], name="table")),
    sc.SeqNoOverlap(sc.SequenceVar([by_robot], name="robot")),
    sc.forbid_extent(by_robot, [(12, 16)]),
    sc.forbid_start(bake[1], [(10, 11)]),
    sc.requires_state(bake[0], heat, 1),
    sc.always_constant(heat, cool),
    sc.requires_state(bake[1], heat, 2),
    crew <= 3,
    sc.always_in(crew, (5, 8), 2, 2),
    loaves >= 0,
)
minimize(sum(sc.end_of(x) for x in [*mix, *bake, pack]))
