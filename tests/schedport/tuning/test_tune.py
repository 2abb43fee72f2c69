"""`schedport tune`. Most campaigns here are written by hand, so that the right choice is known."""

import shutil
import tomllib

import pytest

from schedport.campaign.database import open_database
from schedport.cli import main
from schedport.settings import SolverEntry, load_settings
from tests.schedport.campaign.lab import gap_instance
from tests.schedport.campaign.records import record, store
from tests.support import ROOT, run_json, schedport


def runs_of(solver, values, at=1.0, **fields):
    """One unproved run for each value, found after `at` seconds. None is a run without a solution."""
    return [
        record(
            f"i{index:02}",
            "TIMEOUT" if value is None else fields.get("status", "SAT"),
            value,
            [] if value is None else [(at, value)],
            solver=solver,
            solver_digest=solver,
            **{key: each for key, each in fields.items() if key != "status"},
        )
        for index, value in enumerate(values)
    ]


@pytest.fixture
def tune(tmp_path, capsys):
    """Return the exit code, the printed text and the config that was written."""

    def run(runs, *options, cores=2, configs=None):
        database, output = tmp_path / "runs.db", tmp_path / "tuned.toml"
        database.unlink(missing_ok=True)
        output.unlink(missing_ok=True)
        with open_database(store(database, runs)) as opened:
            tables = {each.solver: {"solvers": each.solver.split("+")} for each in runs} | (configs or {})
            opened.add_configs({name: {"format": 1, **table} for name, table in tables.items()})
        code = main(["tune", str(database), "-o", str(output), "--cores", str(cores), *options])
        printed = capsys.readouterr()
        return code, printed.out + printed.err, load_settings(output) if output.exists() else None

    return run


# Choco is the best alone, but ACE and CoSoCo are each perfect on half of the instances.
SPECIALISTS = [
    *runs_of("ace", [100, 200] * 6),
    *runs_of("cosoco", [200, 100] * 6),
    *runs_of("choco", [120] * 12),
]


def test_two_specialists_beat_the_best_single_solver(tune):
    _, text, config = tune(SPECIALISTS)
    assert (config.solvers, config.cores, config.time_limit) == (("ace", "cosoco"), 2, 10)
    assert "A gain over the best single solver, choco. On 12 instances left out" in text
    assert "0.0100 against 0.1767, better on 12 and worse on 0. The gain is +0.1667" in text


def test_one_core_gets_one_solver_and_spare_cores_no_useless_one(tune):
    _, text, config = tune(SPECIALISTS, cores=1)
    assert config.solvers == ("choco",) and "No gain" in text
    assert tune(SPECIALISTS, cores=8)[2].solvers == ("ace", "cosoco")


def test_a_win_by_a_millisecond_earns_no_core(tune):
    runs = [
        *runs_of("ace", [5, 5], status="OPTIMUM", seconds=2.0),
        *runs_of("choco", [5], status="OPTIMUM", seconds=1.999),
        runs_of("choco", [5, 5])[1],
    ]
    assert tune(runs)[2].solvers == ("ace",)


def test_luck_on_one_instance_is_no_gain_on_those_left_out(tune):
    runs = [
        *runs_of("ace", [100] * 10 + [200, 200]),
        *runs_of("choco", [300] * 10 + [100, 300]),
        *runs_of("cosoco", [300] * 11 + [100]),
    ]
    _, text, config = tune(runs)
    assert len(config.solvers) == 2
    assert "No clear gain over the best single solver, ace" in text and "better on 0" in text


@pytest.mark.parametrize("count", [1, 9])
def test_few_instances_are_too_few_to_tell(tune, count):
    _, text, config = tune([run for run in SPECIALISTS if int(run.instance[1:]) < count])
    assert "Too few instances to tell" in text and "A gain" not in text
    assert "ace" in config.solvers


def test_a_family_gets_its_own_portfolio(tune):
    runs = [
        *runs_of("ace", [1, 1], family="shop"),
        *runs_of("choco", [2, 2], family="shop"),
        *runs_of("ace", [5, 5], family="sales", sense="maximize"),
        *runs_of("choco", [9, 9], family="sales", sense="maximize"),
    ]
    assert tune(runs, "--family", "shop")[2].solvers == ("ace",)
    assert tune(runs, "--family", "sales")[2].solvers == ("choco",)
    assert tune(runs)[2].solvers == ("ace", "choco")


@pytest.mark.parametrize(("by", "winner"), [("quality", "ace"), ("proof", "choco"), ("integral", "cosoco")])
def test_each_measure_has_its_winner(tune, by, winner):
    runs = [
        *runs_of("ace", [100, 100], at=9),
        *runs_of("choco", [100], at=2, status="OPTIMUM", seconds=2.0),
        runs_of("choco", [None, None])[1],
        *runs_of("cosoco", [110, 110], at=0.1),
    ]
    assert tune(runs, "--by", by, cores=1)[2].solvers == (winner,)


def test_a_refuted_proof_does_not_win(tune):
    runs = [*runs_of("ace", [100, 101], status="OPTIMUM", seconds=1.0), *runs_of("choco", [150, 100])]
    _, text, config = tune(runs, "--by", "proof", "--solvers", "ace,choco")
    assert config.solvers == ("choco",)
    assert "ace is left out: on f/i01, it proved that 101 is optimal" in text


def test_a_member_gets_the_cores_that_it_was_measured_with(tune):
    runs = [*runs_of("ortools", [100, 200], cores=2), *runs_of("ace", [300, 100], cores=2)]
    assert tune(runs, cores=3)[2].solvers == ("ace", "ortools")  # ACE cannot use its second core
    assert tune(runs, cores=2)[2].solvers == ("ortools",)
    _, text, config = tune(runs, cores=1)
    assert config.solvers == ("ace",) and "ortools is left out: it ran on 2 cores" in text
    # A race of three cores would give the second one to CP-SAT, not to the local search.
    runs = [*runs_of("local", [100, 200], cores=2), *runs_of("ortools", [300, 100])]
    assert tune(runs, cores=3)[2].solvers == ("local",)


def test_members_share_an_encoding_and_a_memory_limit(tune):
    runs = [
        *runs_of("ace", [100, 200], encoding="global", memory_limit=2**30),
        *runs_of("choco", [300, 150], encoding="global", memory_limit=2**30),
        *runs_of("cosoco", [300, 100], encoding="pairwise", memory_limit=2**30),
        *runs_of("ortools", [300, 100], encoding="global"),
    ]
    config = tune(runs)[2]
    assert (config.solvers, config.encoding, config.lowered) == (("ace", "choco"), "global", True)
    assert config.memory_limit == 2**30


def test_a_measured_race_outranks_its_replay(tune):
    config = tune([*SPECIALISTS, *runs_of("cosoco+ace", [400] * 12, cores=2)])[2]
    assert "choco" in config.solvers


def test_a_race_keeps_its_reserve(tune):
    runs = [*runs_of("mine", [100, 100], cores=2), *runs_of("choco", [200, 200])]
    config = tune(runs, configs={"mine": {"solvers": ["local", "ortools"], "reserve": ["ace"]}})[2]
    assert (config.solvers, config.reserve) == (("local", "ortools"), ("ace",))


def test_limits_and_formulations_are_never_pooled(tune):
    runs = [
        *runs_of("ace", [2]),
        *runs_of("choco", [1]),
        *runs_of("ace", [3], time_limit=1.0, at=0.5),
        *runs_of("choco", [4], time_limit=1.0, at=0.5),
        *runs_of("ace", [1], variant="classical"),
        *runs_of("choco", [2], variant="classical"),
    ]
    assert tune(runs)[2].solvers == ("choco",)
    assert tune(runs, "--variant", "classical")[2].solvers == ("ace",)
    short = tune(runs, "--time-limit", "1")[2]
    assert (short.solvers, short.time_limit) == (("ace",), 1)


def test_a_solver_gains_nothing_by_missing_the_hard_instances(tune):
    runs = [*runs_of("ace", [100, None, None]), *runs_of("choco", [101])]
    _, text, config = tune(runs, cores=1)
    assert config.solvers == ("ace",) and "runs of choco are missing" in text


def test_names_and_options_stay_text(tune, tmp_path):
    name, options = 'my."[red]ace', ['-x="a\\b"', "line\nbreak"]
    configs = {name: {"solvers": [name], "solver": {name: {"plugin": "ace", "options": options}}}}
    _, text, config = tune(runs_of(name, [1], family="a\nconfirm = true"), configs=configs)
    assert config.solver == {name: SolverEntry("ace", tuple(options))} and not config.confirm
    assert name in text
    assert tomllib.loads((tmp_path / "tuned.toml").read_text())["format"] == 1


@pytest.mark.parametrize(
    ("runs", "options", "cause"),
    [
        ([], [], "no finished run"),
        (SPECIALISTS, ["--family", "g"], "unknown family 'g'"),
        (SPECIALISTS, ["--solvers", "aec"], "Did you mean 'ace'?"),
        (SPECIALISTS, ["--variant", "classical"], "unknown variant"),
        (SPECIALISTS, ["--time-limit", "3"], "The runs have: 10 s"),
        (SPECIALISTS, ["--cores", "0"], "cores must be a whole number"),
        (SPECIALISTS, ["-o", "tuned.json"], "ends in .toml"),
        (runs_of("ace", [None]), [], "nothing to choose by"),
        (runs_of("gone", [1]), [], "gone is left out: unknown solver 'gone'"),
        (runs_of("ace", [1], variant="a") + runs_of("ace", [1], variant="b"), [], "--variant"),
        (runs_of("ace", [1]) + runs_of("choco", [1], seed=1), [], "no instance was run by every solver"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(tune, runs, options, cause):
    code, text, config = tune(runs, *options)
    assert (code, config) == (2, None) and cause in text


def test_a_released_database_gets_its_options_from_the_suite(tmp_path, capsys):
    released, output = ROOT / "tests" / "released", tmp_path / "tuned.toml"
    database = shutil.copyfile(released / "stored" / "campaign.db", tmp_path / "old.db")
    words = ["tune", str(database), "-o", str(output), "--family", "bakery"]
    assert main(words) == 2
    assert "Give --suite" in capsys.readouterr().err
    assert main([*words, "--suite", str(released / "inputs" / "suite.toml")]) == 0
    assert load_settings(output).solver == {"plain": SolverEntry("ortools", ("--no-lns",))}
    assert database.read_bytes() == (released / "stored" / "campaign.db").read_bytes()


def test_a_real_campaign_becomes_a_config_that_runs(tmp_path):
    for gap in (3, 4):
        (tmp_path / f"gap{gap}.xml").write_text(gap_instance(gap))
    (tmp_path / "suite.toml").write_text(
        'solvers = ["broken", "chatty"]\n[model.gaps]\nxcsp3 = "*.xml"\n'
        '[solver.broken]\ncommand = ["false"]\n[solver.chatty]\nplugin = "cosoco"\noptions = ["-verb=1"]\n'
    )
    assert schedport("bench", "suite.toml", "--db", "runs.db", cwd=tmp_path).returncode == 0
    (tmp_path / "suite.toml").unlink()
    done = schedport("tune", "runs.db", "-o", "tuned.toml", "--cores", 2, cwd=tmp_path)
    assert "broken" in done.stdout and "is left out" not in done.stdout
    assert load_settings(tmp_path / "tuned.toml").solver == {"chatty": SolverEntry("cosoco", ("-verb=1",))}
    result = run_json("gap4.xml", "--config", "tuned.toml", cwd=tmp_path)
    assert (result["objective"], [each["name"] for each in result["solvers"]]) == (4, ["chatty"])
