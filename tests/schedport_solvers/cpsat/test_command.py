"""The program, by its arguments and the lines that it prints."""

import csv
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from schedport_solvers.cpsat.command import main
from schedport_xcsp import constraints as c
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.reader import read_instance
from schedport_xcsp.solutions import read_solution, solution_text
from schedport_xcsp.terms import op
from schedport_xcsp.writer import write_instance
from tests.schedport_solvers.cpsat import generators
from tests.support import run_json

MACHINE = c.NoOverlap(("x", "y"), (3, 3))
TIMES = dict.fromkeys("xy", Domain.between(0, 9))
PROGRAM = [sys.executable, "-P", "-m", "schedport_solvers.cpsat"]


@pytest.fixture
def solve(tmp_path, capsys):
    def run(instance, *flags, **solutions):
        write_instance(instance, tmp_path / "instance.xml")
        for flag, values in solutions.items():
            (tmp_path / flag).write_text(solution_text(values))
            flags += (f"--{flag.replace('_', '-')}={tmp_path / flag}",)
        main([str(tmp_path / "instance.xml"), "--time-limit=600", *flags])
        lines = [line.split(" ", 1) for line in capsys.readouterr().out.splitlines()]
        found = [read_solution(text, instance) for kind, text in lines if kind == "v"]
        assert not any(find_violation(instance, values) for values in found)
        claims = [int(text) for kind, text in lines if kind == "o"]
        assert claims == [objective_value(instance.objective, v) for v in found if instance.objective]
        (status,) = [text for kind, text in lines if kind == "s"]
        bounds = [int(text) for kind, text in lines if kind == "b"]
        return SimpleNamespace(status=status, found=found, claims=claims, bounds=bounds)

    return run


def two_tasks(minimize):
    """The optimum is 3 when minimising, and 15 when maximising."""
    return Instance(TIMES, (MACHINE,), Objective(minimize, "sum", ("x", "y"), (1, 1)))


@pytest.mark.parametrize("cores", [1, 2])
@pytest.mark.parametrize(("minimize", "best", "beyond"), [(True, 3, 2), (False, 15, 16)])
def test_bounds_and_starts(solve, cores, minimize, best, beyond):
    instance, workers = two_tasks(minimize), f"--cores={cores}"
    optimal, poor = ({"x": 0, "y": 3} if minimize else {"x": 9, "y": 6}), {"x": 2, "y": 7}
    for result in (
        solve(instance, workers),
        solve(instance, workers, f"--bound={best}"),
        solve(instance, workers, start=poor),
        solve(instance, workers, start=optimal),
        solve(instance, workers, best_file=optimal),
        solve(instance, workers, start={"x": 0, "y": 0} if minimize else {"x": 9, "y": 9}),
    ):
        assert (result.status, result.claims[-1], result.bounds[-1]) == ("OPTIMUM FOUND", best, best)
        assert result.bounds == sorted(set(result.bounds), reverse=not minimize)
    for result in (
        solve(instance, workers, f"--bound={beyond}"),
        solve(instance, workers, f"--bound={beyond}", start=optimal),
        solve(instance, workers, f"--bound={beyond}", start=poor),
    ):
        assert (result.status, result.found, result.bounds[-1]) == ("UNSATISFIABLE", [], best)


def test_a_proof_under_a_bound_claims_nothing_beyond_it(solve):
    result = solve(two_tasks(True), "--bound=0")
    assert (result.status, result.bounds[-1]) == ("UNSATISFIABLE", 1)


@pytest.mark.parametrize("cores", [1, 2])
@pytest.mark.parametrize("gap", ["relative_gap_limit:0.9", "absolute_gap_limit:1000"])
def test_a_gap_limit_proves_no_more_than_its_bound(solve, gap, cores):
    instance, flags = generators.shop(0, jobs=6, machines=5), (f"--cores={cores}", f"--parameters={gap}")
    best, result = solve(instance).claims[-1], solve(instance, *flags)
    assert result.bounds[-1] <= best <= result.claims[-1]
    assert result.status == ("OPTIMUM FOUND" if result.bounds[-1] == result.claims[-1] else "SATISFIABLE")


def test_a_gap_limit_keeps_a_true_proof(solve):
    result = solve(two_tasks(True), "--parameters=absolute_gap_limit:0.5")
    assert (result.status, result.claims[-1]) == ("OPTIMUM FOUND", 3)


def test_fixing_the_hint_is_refused(solve):
    flag = "--parameters=fix_variables_to_their_hinted_value:true"
    assert solve(two_tasks(True), flag, start={"x": 2, "y": 7}).status.startswith("ERROR --parameters: fix_")


def test_satisfaction(solve):
    assert solve(Instance(TIMES, (MACHINE,))).status == "SATISFIABLE"
    assert solve(Instance(TIMES, (MACHINE,)), start={"x": 8, "y": 1}).found == [{"x": 8, "y": 1}]
    assert solve(Instance(TIMES, (MACHINE, c.Intension(op("eq", "x", "y"))))).status == "UNSATISFIABLE"


def test_running_out_of_time_proves_nothing(solve):
    assert solve(generators.shop(0, jobs=12, machines=12), "--time-limit=0").status == "UNKNOWN"


@pytest.mark.parametrize("cores", [1, 2])
def test_turns_of_lns_end_in_the_same_optimum(solve, cores, monkeypatch):
    monkeypatch.setattr("schedport_solvers.cpsat.search._SHORTEST_TURN", 0.01)
    instance = generators.shop(3, jobs=4, machines=3, flexible=True, weighted=True)
    with_lns, without = (solve(instance, flag, f"--cores={cores}") for flag in ("--lns", "--no-lns"))
    assert with_lns.status == without.status == "OPTIMUM FOUND"
    assert with_lns.claims[-1] == without.claims[-1]


def test_all_solutions_once_each(solve):
    result = solve(Instance(TIMES, (MACHINE,)), "--all")
    expected = [(x, y) for x in range(10) for y in range(10) if abs(x - y) >= 3]
    assert sorted((values["x"], values["y"]) for values in result.found) == expected
    assert result.status == "UNSATISFIABLE"


def test_distinct_solutions_do_not_drown_in_other_variables(solve, tmp_path):
    noise = {f"n{i}": Domain.between(0, 10**6) for i in range(5)}
    (tmp_path / "terms").write_text("if(lt(x, y), x, -1)\n")
    instance = Instance(noise | TIMES, (MACHINE, c.AllDifferent(tuple(noise))))
    result = solve(instance, "--all", f"--distinct-on={tmp_path / 'terms'}")
    assert sorted(v["x"] if v["x"] < v["y"] else -1 for v in result.found) == list(range(-1, 7))
    assert result.status == "UNSATISFIABLE"


def test_bad_options_are_named(solve):
    assert "no_such:1" in solve(two_tasks(True), "--parameters=no_such:1").status
    assert "missing.xml" in solve(two_tasks(True), "--start=missing.xml").status
    assert "without an objective" in solve(two_tasks(True), "--all").status
    assert solve(two_tasks(True), "--parameters=num_workers:-3").status.startswith("ERROR --parameters")


def test_a_solution_shared_while_running_is_taken_up(tmp_path):
    """Finding the one subset is out of reach, and once it is known the bound proves it."""
    d = generators.Draft(0)
    flags = [d.var([0, 1]) for _ in range(70)]
    values = {flag: d.randrange(2) for flag in flags} | {(miss := d.var([0, 1])): 0}
    for _ in range(3):
        weights = [d.randrange(10**9) for _ in flags]
        total = sum(weight * values[flag] for weight, flag in zip(weights, flags, strict=True))
        d.total([*flags, miss], [*weights, total], "eq", total)
    write_instance(d.instance(Objective(True, "sum", (miss,), (1,))), tmp_path / "instance.xml")
    command = [*PROGRAM, tmp_path / "instance.xml", f"--best-file={tmp_path / 'best'}", "--log"]
    with subprocess.Popen([*command, "--time-limit=200"], stdout=subprocess.PIPE, text=True) as process:
        assert any("Starting search" in line for line in iter(process.stdout.readline, ""))
        (tmp_path / "draft").write_text(solution_text(values))
        (tmp_path / "draft").replace(tmp_path / "best")
        rest = process.stdout.read().splitlines()
    assert "o 0" in rest
    assert rest[-1] == "s OPTIMUM FOUND"


def test_term_ends_it_without_a_verdict(tmp_path):
    write_instance(generators.shop(0, jobs=20, machines=20), tmp_path / "instance.xml")
    command = [*PROGRAM, tmp_path / "instance.xml", "--time-limit=200"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("v ") for line in process.stdout)
        process.terminate()
        assert not any(line.startswith("s ") for line in process.stdout)
    assert process.returncode == -signal.SIGTERM


def test_start_up_loads_neither_pandas_nor_numpy():
    script = "import sys, schedport_solvers.cpsat.command; print({'pandas', 'numpy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_edge_files(shared, capsys):
    folder = shared / "xcsp3" / "edge"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        main([str(folder / row["file"]), "--time-limit=600"])
        lines, instance = capsys.readouterr().out.splitlines(), read_instance(folder / row["file"])
        assert lines[-1].startswith(f"s {row['status']}"), row
        if row["objective"]:
            values = read_solution([line for line in lines if line[0] == "v"][-1], instance)
            assert find_violation(instance, values) is None, row
            assert objective_value(instance.objective, values) == int(row["objective"]), row


@pytest.mark.parametrize(
    ("family", "file", "optimum"),
    [("jobshop", "la01.txt", 666), ("rcpsp", "j301_1.sm", 43), ("flexible_jobshop", "mk01.fjs", 40)],
)
def test_it_proves_public_instances_alone(shared, family, file, optimum):
    data = shared / "instances" / family / file
    result = run_json(family, "--data", data, "--solvers", "ortools", "--cores", 1, "--time-limit", 200)
    assert (result["status"], result["objective"]) == ("OPTIMUM", optimum)
