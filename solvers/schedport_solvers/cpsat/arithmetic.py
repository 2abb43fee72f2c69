"""The operations that are not linear. Each returns an expression for its result."""

from collections.abc import Sequence

from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import Affine, constant, count, texts, truth, weighted_sum
from schedport_solvers.cpsat.model import Fact, SatModel, check_magnitude
from schedport_xcsp.bounds import times

_LARGEST_EXPONENT = 64


def _define(model: SatModel, kind: str, operands: Sequence[Affine], lo: int, hi: int) -> Affine:
    result = model.new_between(lo, hi)
    model.add(kind, f"target{result.text()} exprs:{texts(operands)}")
    return result


def maximum(model: SatModel, operands: Sequence[Affine]) -> Affine:
    """There is at least one operand."""
    bounds = {model.shortened(operand): model.bounds(operand) for operand in operands}
    lo, hi = max(lo for lo, _ in bounds.values()), max(hi for _, hi in bounds.values())
    if lo == hi:
        return constant(lo)
    candidates = [operand for operand, (_, most) in bounds.items() if most >= lo]
    if len(candidates) == 1:
        return candidates[0]
    result = _define(model, "lin_max", candidates, lo, hi)
    model.facts += [Fact(result - operand, 0, ranges.INFINITY) for operand in bounds]
    return result


def minimum(model: SatModel, operands: Sequence[Affine]) -> Affine:
    return -maximum(model, [-operand for operand in operands])


def absolute(model: SatModel, operand: Affine) -> Affine:
    lo, hi = model.bounds(operand)
    if lo >= 0 or hi <= 0:
        return operand if lo >= 0 else -operand
    return _define(model, "lin_max", [operand, -operand], 0, max(-lo, hi))


def product(model: SatModel, left: Affine, right: Affine) -> Affine:
    if not (left.pairs and right.pairs):
        return left * right.constant if left.pairs else right * left.constant
    if model.bounds(left) == model.bounds(right) == (0, 1):
        return truth(model.all_of([model.holds(left, "eq", 1), model.holds(right, "eq", 1)]))
    for switch, other in ((left, right), (right, left)):
        if model.bounds(switch) == (0, 1):
            return model.choice(model.holds(switch, "eq", 1), other, constant(0))
    lo, hi = times(model.bounds(left), model.bounds(right))
    lo = max(0, lo) if left == right else lo
    return _define(model, "int_prod", [model.simple(left), model.simple(right)], lo, hi)


def _positive_divisor(model: SatModel, divisor: Affine) -> Affine:
    return model.simple(maximum(model, [absolute(model, divisor), constant(1)]))


def quotient(model: SatModel, dividend: Affine, divisor: Affine) -> Affine:
    """Rounds toward zero. A divisor of 0 counts as 1: `definedness` rules it out where it matters."""
    lo, hi = model.bounds(dividend)
    magnitude = _positive_divisor(model, divisor)
    least = model.bounds(magnitude)[0]
    operands = [model.simple(dividend), magnitude]
    result = _define(model, "int_div", operands, -(max(-lo, 0) // least), max(hi, 0) // least)
    return model.choice(model.holds(divisor, "ge", 0), result, -result)


def remainder(model: SatModel, dividend: Affine, divisor: Affine) -> Affine:
    """Has the dividend's sign. A divisor of 0 counts as 1."""
    lo, hi = model.bounds(dividend)
    magnitude = _positive_divisor(model, divisor)
    most = model.bounds(magnitude)[1] - 1
    operands = [model.simple(dividend), magnitude]
    return _define(model, "int_mod", operands, max(min(lo, 0), -most), min(max(hi, 0), most))


def power(model: SatModel, base: Affine, exponent: Affine) -> Affine:
    """With a negative exponent it is a quotient, so only the bases 1 and -1 give anything but 0."""
    (lowest, highest), reach = model.bounds(exponent), max(map(abs, model.bounds(base)))
    check_magnitude(reach ** min(max(highest, 0), _LARGEST_EXPONENT))
    result = raised = constant(1)
    if lowest < 0 or reach <= 1:
        unit = model.choice(model.member(base, ((-1, 1),)), base, constant(0))
        odd = model.holds(remainder(model, exponent, constant(2)), "ne", 0)
        powered = model.choice(odd, unit, absolute(model, unit))
        result = model.choice(model.holds(exponent, "eq", 0), result, powered)
    for degree in range(1, highest + 1 if reach > 1 else 0):
        raised = product(model, raised, base)
        result = model.choice(model.holds(exponent, "eq", degree), raised, result)
    return result


def distinct_values(model: SatModel, operands: Sequence[Affine], excepted: Sequence[int] = ()) -> Affine:
    """Return how many different values the operands take, the excepted ones aside."""
    operands = [model.simple(operand) for operand in dict.fromkeys(operands)]
    widths = sum(hi - lo + 1 for lo, hi in map(model.bounds, operands))
    if widths > max(20_000, len(operands) ** 2 * 4):
        counted = ranges.complement(ranges.of(excepted))
        firsts = [
            model.all_of([model.member(x, counted), *(model.holds(x, "ne", y) for y in operands[:position])])
            for position, x in enumerate(operands)
        ]
        return count(firsts)
    takers: dict[int, list[int]] = {}
    for operand in operands:
        for value in model.values(operand):
            takers.setdefault(value, []).append(model.holds(operand, "eq", value))
    used = [(1, truth(model.any_of(literals))) for value, literals in takers.items() if value not in excepted]
    return weighted_sum(used)
