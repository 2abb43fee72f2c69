"""ACE, Choco and CoSoCo behind their plugins."""

import csv
from dataclasses import replace

import pytest

import schedport
from schedport.conformance import CASES, check_case
from schedport.conformance.transcript import run_job
from schedport.plugin import Job
from schedport.registry import Registry
from schedport_xcsp.reader import read_instance
from tests.differential.enumeration import optimum

SOLVERS = ["ace", "choco", "cosoco"]
NAMED = {case.name: case for case in CASES}
MAY_DECLINE = {"big_domain_1e6.xml", "big_domain_1e8.xml", "objective_over_32_bits.xml"}


@pytest.fixture(autouse=True)
def cheap_jvm(monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")


def job_for(solver, text, tmp_path, **fields):
    path, folder = tmp_path / "given.xml", tmp_path / "job"
    path.write_text(text)
    folder.mkdir()
    return Job(solver, read_instance(path), path, folder, **{"time_limit": 120, **fields})


def pigeons(n):
    """Easy to satisfy and to improve, and hard to prove."""
    pairs = "".join(f"<intension> ne(x[{i}],x[{j}]) </intension>" for i in range(n) for j in range(i))
    return replace(
        NAMED["minimize"],
        variables=f'<array id="x" size="[{n}]"> 0..{2 * n} </array>',
        constraints=pairs,
        goal='<minimize type="sum"> x[] </minimize>',
    ).text()


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_edge_file_gets_the_right_answer_or_an_honest_refusal(solver, shared):
    folder, faults = shared / "xcsp3" / "edge", {}
    rows = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    for row in rows:
        lenient = row["file"] in MAY_DECLINE
        result = schedport.solve(folder / row["file"], solvers=solver, time_limit=4 if lenient else 120)
        [report] = result.solvers
        right = (report.status, result.objective) == (
            row["status"],
            int(row["objective"]) if row["objective"] else None,
        )
        if not (right or (lenient and report.status in ("UNSUPPORTED", "MEMOUT", "TIMEOUT", "SAT"))):
            faults[row["file"]] = report
    assert rows
    assert not faults


@pytest.mark.parametrize("solver", ["ace", "choco"])
@pytest.mark.parametrize(
    "name",
    ["bound met, minimizing", "bound not met, maximizing", "symbolic values"],
)
def test_a_case_of_the_conformance_suite(solver, name):
    check = check_case(Registry().installed(solver), NAMED[name])
    assert check.outcome == "RIGHT", check.message


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_awkward_compressed_file_in_an_ascii_locale_leaves_nothing_behind(solver, tmp_path, monkeypatch):
    backend, home = Registry().installed(solver), tmp_path / "été à la maison"
    home.mkdir()
    monkeypatch.chdir(home)
    monkeypatch.setattr("tempfile.tempdir", str(home))
    for name, value in {"HOME": str(home), "TMPDIR": str(home), "LC_ALL": "C"}.items():
        monkeypatch.setenv(name, value)
    check = check_case(backend, NAMED["compressed file, awkward path"])
    assert check.outcome == "RIGHT", check.message
    assert not list(home.iterdir())


@pytest.mark.parametrize("name", ["all solutions", "constant objective", "objective defined by a sum"])
def test_a_case_that_matters_to_ace_alone(name):
    assert check_case(Registry().installed("ace"), NAMED[name]).outcome == "RIGHT"


def test_ace_on_one_table_shared_by_fixed_and_open_variables(shared):
    result = schedport.solve(shared / "xcsp3/public/qcp-15-120-00_X2.xml.lzma", solvers="ace", time_limit=200)
    assert (result.status, result.conflicts) == ("SAT", [])


def test_ace_begins_at_the_starting_solution(tmp_path):
    case = replace(NAMED["minimize"], variables=NAMED["minimize"].variables + '<var id="idle"> 0..3 </var>')
    job = job_for("ace", case.text(), tmp_path, start={"x": 5, "y": 4, "idle": 2})
    transcript = run_job(Registry().installed("ace"), job)
    assert (transcript.solutions[0]["x"], transcript.solutions[0]["y"]) == (5, 4)
    assert optimum(job.instance.objective, transcript.solutions) == case.optimum


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_stopped_solver_shows_its_solution_and_claims_no_proof(solver, tmp_path):
    job = job_for(solver, pigeons(22), tmp_path)
    transcript = run_job(Registry().installed(solver), job, enough=lambda so_far: bool(so_far.claims))
    assert transcript.solutions
    assert (transcript.failure, transcript.violation) == (None, None)
    assert transcript.verdict in (None, "SAT")


@pytest.mark.parametrize(("solver", "limit"), [("ace", "-t=3s"), ("choco", "-limit=[3s]")])
def test_a_solvers_own_time_limit_is_harmless(solver, limit, tmp_path):
    transcript = run_job(
        Registry().installed(solver), job_for(solver, pigeons(22), tmp_path, options=(limit,))
    )
    assert (transcript.failure, transcript.violation) == (None, None)
    assert transcript.verdict in (None, "SAT")


def test_a_list_that_is_cut_short_is_not_called_complete(tmp_path):
    solver = "ace"
    endless = replace(NAMED["satisfy"], variables='<array id="q" size="[14]"> 1..14 </array>')
    job = job_for(solver, endless.text(), tmp_path, all_solutions=True)
    transcript = run_job(Registry().installed(solver), job, enough=lambda so_far: bool(so_far.solutions))
    assert transcript.solutions
    assert transcript.verdict in (None, "SAT")


def test_a_full_java_heap_is_a_memout(tmp_path):
    wide = replace(
        NAMED["minimize"], variables='<var id="x"> 0..15000000 </var> <var id="y"> 0..15000000 </var>'
    )
    (tmp_path / "wide.xml").write_text(wide.text())
    [report] = schedport.solve(tmp_path / "wide.xml", solvers="ace", memory_limit="150M").solvers
    assert report.status == "MEMOUT"


def test_an_exception_after_which_the_solver_exits_with_0_is_an_error(tmp_path):
    job = job_for("ace", NAMED["minimize"].text(), tmp_path, options=("-varh=NoSuchHeuristic",))
    transcript = run_job(Registry().installed("ace"), job)
    assert transcript.failure.status == "ERROR"
    assert "NoSuchHeuristic" in transcript.failure.message


@pytest.mark.parametrize("solver", ["ace", "choco"])
def test_the_seed_reaches_the_solver_unless_the_config_gives_one(solver, tmp_path):
    backend, job = Registry().installed(solver), job_for(solver, pigeons(2), tmp_path, seed=4711)
    assert "4711" in " ".join(backend.call("schedport_command", job=job))
    own = replace(job, options=("-seed=5",) if solver == "ace" else ("-seed", "5"))
    assert "4711" not in " ".join(backend.call("schedport_command", job=own))
    assert "4711" not in " ".join(backend.call("schedport_command", job=replace(job, options=("-seed=5",))))
