"""CP-SAT's presolve against enumeration, on the forms that it gets wrong when left to its defaults."""

import pytest

from schedport_solvers.cpsat.command import main
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.parameters import LIGHT_PRESOLVE
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.writer import write_instance
from tests.differential.enumeration import all_solutions, optimum
from tests.differential.forms import random_instance

# For each form: CP-SAT's own default, which brings the fault back, and enough seeds to meet it.
FAULTS = {
    "large budget": ("presolve_inclusion_work_limit:100000000", 800),
    "gapped count": ("keep_symmetry_in_presolve:false", 100),
}


@pytest.fixture(scope="module", params=FAULTS)
def form(request):
    return request.param


@pytest.fixture(scope="module")
def solved(form):
    """Instances with their true optimum, or with None when they have no solution."""
    instances = [random_instance(form, seed) for seed in range(FAULTS[form][1])]
    return [(instance, optimum(instance.objective, all_solutions(instance))) for instance in instances]


def misjudged(solved, parameters):
    """Return the cases on which a single run, with no second opinion, proves something false."""
    wrong = []
    for instance, best in solved:
        translation = Translation(instance)
        outcome = Run(Engine(translation), 600, "num_workers:1", parameters).solve()
        assert outcome.complete
        if best != (outcome.solution and translation.objective(translation.cost_of(outcome.solution))):
            wrong.append((instance, best))
    return wrong


@pytest.mark.parametrize("parameters", ["", LIGHT_PRESOLVE])
def test_our_parameters_avoid_the_fault(solved, parameters):
    assert misjudged(solved, parameters) == []


@pytest.mark.parametrize("cores", [1, 2])
def test_the_second_opinion_corrects_the_fault(form, solved, cores, tmp_path, capsys, monkeypatch):
    # However busy the machine is, the proof counts as quick and the second opinion gets to its end.
    monkeypatch.setattr("schedport_solvers.cpsat.search.QUICK_PROOF_SECONDS", 300)
    monkeypatch.setattr("schedport_solvers.cpsat.second_opinion._LONGEST_SECONDS", 300)
    faulty = FAULTS[form][0]
    cases = misjudged(solved, faulty)
    assert cases, "OR-Tools no longer has this fault, so the parameter that avoids it can go"
    for instance, best in cases:
        write_instance(instance, path := tmp_path / "instance.xml")
        main([str(path), "--time-limit=600", f"--cores={cores}", f"--parameters={faulty}"])
        lines = capsys.readouterr().out.splitlines()
        claims, bounds = ([int(line[2:]) for line in lines if line[0] == kind] for kind in "ob")
        assert (claims[-1], bounds[-1], lines[-1]) == (best, best, "s OPTIMUM FOUND")
        # The host would have ended the run on a false bound, so none may ever have been printed.
        assert best == (max if instance.objective.minimize else min)(bounds)
