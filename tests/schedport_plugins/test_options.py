"""A solver's options: only those known to be harmless leave its proofs standing."""

import json

import pytest
from ortools.sat.python import cp_model_helper as native

import schedport
from schedport.errors import InputError
from schedport.registry import Registry
from schedport.settings import SolverEntry
from schedport_plugins import ace
from schedport_plugins.ortools_parameters import HARMLESS_FIELDS
from tests.schedport.instances import instance

# The optimum is 6, and the solvers that try small values first begin at 0. The host's own bound is 9.
CLIMB = instance("le(add(a,3),b)", "<maximize> a </maximize>")


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")

    def run(plugin, options, text=CLIMB, config=""):
        if not (info := Registry().known(plugin).info).installed:
            pytest.skip(info.install_hint)
        entry = f'[solver.tuned]\nplugin = "{plugin}"\noptions = {json.dumps(options)}\ntrusted = true'
        (tmp_path / "config.toml").write_text(f'solvers = ["tuned"]\ncores = 1\n{config}\n{entry}')
        (tmp_path / "instance.xml").write_text(text)
        return schedport.solve(tmp_path / "instance.xml", config=tmp_path / "config.toml", time_limit=240)

    return run


def doubt(plugin, *options):
    return Registry({"tuned": SolverEntry(plugin, options)}).known("tuned").doubt


@pytest.mark.parametrize(
    ("plugin", "option"),
    [("ace", "-lb=8"), ("cosoco", "-bound=8"), ("ortools", "--bound=8"), ("minizinc", "--bound=8")],
)
def test_a_bound_that_excludes_every_solution_proves_nothing(solve, plugin, option):
    result = solve(plugin, [option])
    assert (result.status, result.bound, result.solvers[0].status) == ("ERROR", 9, "UNSUPPORTED")
    assert option in result.solvers[0].message


def test_the_reserve_answers_in_its_place(solve):
    result = solve("ace", ["-lb=8"], config='reserve = ["cosoco"]')
    assert (result.status, result.objective, result.conflicts) == ("OPTIMUM", 6, [])


@pytest.mark.parametrize(
    ("plugin", "options"),
    [
        ("ace", ["-ub=4"]),
        ("choco", ["-limit", "[1sols]"]),
        ("ortools", ["--parameters=presolve_inclusion_work_limit:9"]),
    ],
)
def test_its_solutions_count_and_the_result_says_why_its_proof_does_not(solve, plugin, options):
    result = solve(plugin, options)
    assert (result.status, result.bound, result.solvers[0].bound) == ("SAT", 9, None)
    assert result.objective == result.values["a"]
    (warning,) = result.warnings
    assert "tuned do not count" in warning
    assert " ".join(options) in warning


def test_a_narrowed_list_of_solutions_is_not_called_complete(solve):
    result = solve("ace", ["-ins=a:0"], instance("eq(add(a,7),b)"), config="all = true")
    assert len(result.solutions) == 1
    assert any("may be incomplete" in warning for warning in result.warnings)


def test_confirm_names_the_option_that_costs_it_a_prover(solve):
    with pytest.raises(InputError, match="-lb=8"):
        solve("ace", ["-lb=8"], config="confirm = true")


@pytest.mark.parametrize(
    ("plugin", "options"),
    [
        ("ace", "-luby -varh=Dom -valh=Rand -seed=3 -t=200s -r_c=1"),
        ("choco", "-last -varh DOM -valh=RAND -lc 1 -limit [3m20s]"),
        ("cosoco", "-var=wdeg -val=last -restarts=luby"),
        ("ortools", "--no-lns --parameters linearization_level:2,optimize_with_core:true"),
        ("minizinc", "-f -O0 -r 3"),
    ],
)
def test_harmless_options_keep_the_proof(solve, plugin, options):
    result = solve(plugin, options.split())
    assert (result.status, result.objective, result.warnings) == ("OPTIMUM", 6, [])


@pytest.mark.parametrize(
    ("plugin", "options", "doubted"),
    [
        ("ace", ["-luby", "-ignoreType=sum"], "-ignoreType=sum"),
        ("ace", ["-varh", "-Optimization/lb=9"], "-Optimization/lb=9"),
        ("choco", ["-limit=[9s,2runs]"], "-limit=[9s,2runs]"),
        ("choco", ["-seed", "-5", "-exp"], "-exp"),
        ("cosoco", ["-removeclasses=mine"], "-removeclasses=mine"),
        ("minizinc", ["-f", "more.mzn"], "more.mzn"),
        ("minizinc", ["--fzn-flags", "x"], "--fzn-flags x"),
        ("ortools", ["--bou", "-3"], "--bou -3"),
        ("ortools", ["--param=num_workers:1"], "--param=num_workers:1"),
    ],
)
def test_what_is_not_on_the_list_is_doubted(plugin, options, doubted):
    assert doubt(plugin, *options).endswith(f"({doubted!r})")


@pytest.mark.parametrize(
    ("parameters", "harmless"),
    [
        ('subsolvers:["no_lp"] log_prefix:"use_lns_only: #" search_branching: FIXED_SEARCH', True),
        ('subsolver_params{name:"a" fix_variables_to_their_hinted_value:true}', False),
        ('log_prefix:"#" use_optional_variables # why not\n : true', False),
    ],
)
def test_cpsat_parameters_are_read_at_any_depth(parameters, harmless):
    assert native.SatParameters().merge_text_format(parameters)
    assert (doubt("ortools", "--parameters", parameters) is None) == harmless


def test_every_listed_cpsat_parameter_exists():
    assert set(dir(native.SatParameters)) >= HARMLESS_FIELDS


def test_a_hook_that_raises_costs_the_proofs_and_is_named(monkeypatch):
    monkeypatch.setattr(ace, "HARMLESS", None)
    assert "'ace' raised in schedport_doubtful_options" in doubt("ace", "-luby")
