"""Suites, and the identity of their runs. Nothing is solved here."""

import re
import shutil

import pytest

from schedport.campaign.cases import find_cases, select_cases
from schedport.campaign.plan import plan_tasks
from schedport.campaign.suite import load_suite
from schedport.cli import main
from schedport.errors import InputError
from schedport_models import family_names

SUITE = """
format = 1
solvers = ["ace", "pair"]
variants = ["classical", "scheduling"]
encodings = ["global", "pairwise"]
seeds = [1, 2]
time_limit = 30
[families]
jobshop = ["la*.txt"]
[model.own]
script = "model.py"
data = "data/*.json"
files = "table.csv"
[model.plain]
xcsp3 = "*.xml"
[portfolio.pair]
solvers = ["ace", "tuned"]
[solver.tuned]
plugin = "ace"
options = ["-lns_e"]
"""

FILES = {
    "suite.toml": SUITE,
    "model.py": "import helper\n",
    "helper.py": "from parts import deep\n",
    "parts/deep.py": "from . import deeper\n",
    "parts/deeper.py": "",
    "unused.py": "",
    "table.csv": "",
    "data/d.json": "{}",
    "p.xml": "<instance/>",
    "instances/jobshop/la01.txt": "1",
    "instances/jobshop/LA02.TXT": "1",
    "instances/jobshop/ft06.txt": "2",
    "instances/jobshop/.la03.txt": "",
}


@pytest.fixture
def folder(lab):
    for name, text in FILES.items():
        lab.write(name, text)
    return lab.folder


def plan(folder, **options):
    suite = load_suite(folder / "suite.toml", **options)
    return plan_tasks(suite, find_cases(suite, folder / "instances", pytest.fail))


def ids(folder, **options):
    return {task.setup.id: task.setup for task in plan(folder, **options)}


def test_the_suite_crosses_everything_that_applies(folder):
    runs = ids(folder).values()
    assert len(runs) == 36
    assert {(run.instance, run.variant, run.encoding) for run in runs} == {
        *((name, "classical", "") for name in ("la01.txt", "LA02.TXT")),
        *((name, "scheduling", each) for name in ("la01.txt", "LA02.TXT") for each in ("global", "pairwise")),
        *(("d.json", "", each) for each in ("global", "pairwise")),
        ("p.xml", "", ""),
    }
    assert {(run.solver, run.cores, run.seed) for run in runs} == {
        (solver, cores, seed) for solver, cores in [("ace", 1), ("pair", 2)] for seed in (1, 2)
    }


def test_options_reach_the_settings_of_each_run(folder):
    options = {"families": ["own"], "solvers": ["tuned+cosoco"], "seeds": [7], "encodings": ["cumulative"]}
    [task] = plan(folder, time_limit=2, cores=3, memory_limit="1G", **options)
    settings = task.pack().settings
    assert (settings.solvers, settings.reserve) == (("tuned", "cosoco"), ())
    assert (settings.seed, settings.encoding, settings.time_limit) == (7, "cumulative", 2)
    assert (settings.cores, settings.memory_limit) == (3, 2**30)
    assert settings.solver["tuned"].options == ("-lns_e",)


def test_a_preset_is_a_portfolio(folder):
    [task] = plan(folder, families=["plain"], solvers=["xcsp"], seeds=[0])
    assert (task.pack().settings.solvers, task.setup.cores) == (("ace", "choco", "cosoco"), 3)


def test_files_and_variants_are_selected(folder):
    suite = load_suite(folder / "suite.toml", variants=["classical"])
    cases = select_cases(find_cases(suite, folder / "instances", pytest.fail), ["jobshop/*1.txt", "p.xml"])
    assert [(case.instance, case.source.variant) for case in cases] == [
        ("la01.txt", "classical"),
        ("p.xml", None),
    ]


@pytest.mark.parametrize(
    ("changed", "renewed"),
    [
        ("instances/jobshop/la01.txt", {"la01.txt"}),
        ("model.py", {"d.json"}),
        ("parts/deeper.py", {"d.json"}),
        ("table.csv", {"d.json"}),
        ("data/d.json", {"d.json"}),
        ("p.xml", {"p.xml"}),
        ("unused.py", set()),
        ("suite.toml", set()),
    ],
)
def test_a_changed_file_renews_just_the_runs_that_read_it(folder, changed, renewed):
    before = ids(folder)
    (folder / changed).write_text(FILES[changed] + "\n# changed\n")
    after = ids(folder)
    assert {run.instance for key, run in after.items() if key not in before} == renewed
    assert not any(run.instance in renewed for key, run in after.items() if key in before)


@pytest.mark.parametrize("option", [{"time_limit": 31}, {"memory_limit": "1G"}, {"cores": 4}, {"seeds": [3]}])
def test_a_changed_limit_renews_every_run(folder, option):
    assert not ids(folder).keys() & ids(folder, **option).keys()


def test_changed_solver_options_renew_that_solver_alone(folder):
    before = ids(folder)
    (folder / "suite.toml").write_text(SUITE.replace("-lns_e", "-varh=Dom"))
    assert {run.solver for key, run in ids(folder).items() if key not in before} == {"pair"}


def test_a_moved_folder_and_a_limit_from_a_flag_keep_the_identity(folder, tmp_path):
    assert ids(shutil.copytree(folder, tmp_path / "moved"), time_limit=30.0) == ids(folder)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time_limit", "timelimit", "unknown key 'timelimit'. Did you mean 'time_limit'?"),
        ("script =", "scrip =", "[model.own]: unknown key 'scrip'. Did you mean 'script'?"),
        ("format = 1", "format = 2", "suites of format 1 only"),
        ("jobshop =", "jobshops =", "Did you mean 'jobshop'?"),
        ('"classical"', '"classic"', "Did you mean 'classical'?"),
        ('"global"', '"globl"', "Did you mean 'global'?"),
        ('"pair"]', '"pairs"]', "Did you mean 'pair'?"),
        ("[1, 2]", "5", "seeds must be a list of different whole numbers"),
        ("[1, 2]", "[1, 1]", "seeds must be a list of different whole numbers"),
        ("= 30", "= 0", "time_limit must be a positive number"),
        ("time_limit = 30", "cores = 1", "'pair' starts 2 solvers at once"),
        ('"la*.txt"', '"la1.txt"', "no file matches la1.txt"),
        ('"model.py"', '"absent.py"', "absent.py: No such file"),
        ('"*.xml"', '"*.csv"', "an XCSP3 file ends in .xml"),
        ('"*.xml"', '"*.xml"\nargs = []', "only a script takes `args`"),
        ('data = "data/*.json"', 'values = ["data/d.json"]', "list it under `data`"),
        ("[model.plain]", "[model.jobshop]", "a family of the suite has this name"),
    ],
)
def test_a_bad_suite_is_refused_with_its_cause(folder, old, new, message):
    (folder / "suite.toml").write_text(SUITE.replace(old, new, 1))
    with pytest.raises(InputError, match=re.escape(message)):
        plan(folder)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--families", "jobshp"], "Did you mean 'jobshop'?"),
        (["--families", "rcpsp"], "the suite does not list 'rcpsp'"),
        (["--files", "la1.txt"], "Did you mean 'la01.txt'?"),
        (["--seeds", "3-1"], "--seeds takes numbers and ranges"),
        (["--total-cores", "1"], "takes 2 cores, and the campaign has 1"),
        (["--total-cores", "100000"], "the cores available here"),
        (["--instances", "nowhere"], "nowhere: no such folder"),
        (["--best-known", "p.xml"], "no header line"),
        (["--scheduler", ""], "needs an address"),
        (["--scheduler", "tpc://127.0.0.1"], "unknown address scheme 'tpc'"),
        (["--solvers", "ace", "--db", "nowhere/runs.db"], "cannot write there"),
        (["--solvers", "ace", "--db", "p.xml"], "not a database"),
    ],
)
def test_bad_options_are_refused_and_change_no_file(folder, monkeypatch, capsys, options, message):
    monkeypatch.chdir(folder)
    assert main(["bench", "suite.toml", "--instances", "instances", "--db", "runs.db", *options]) == 2
    assert message in capsys.readouterr().err
    files = (path for path in folder.rglob("*") if path.is_file())
    assert {path.relative_to(folder).as_posix(): path.read_text() for path in files} == FILES


def test_the_paper_suite_is_the_papers_experiment():
    suite = load_suite("paper")
    assert (suite.solvers, len(suite.seeds), suite.time_limit) == (("ace",), 5, 1200)
    assert set(suite.variants) == {"classical", "scheduling"}
    assert set(family_names()) - suite.families.keys() == {"openshop", "jobshop_setup"}


@pytest.mark.parametrize("name", ["quick", "survey"])
def test_the_short_suites_name_public_files_of_every_family(shared, name):
    cases = find_cases(load_suite(name), shared / "instances", pytest.fail)
    assert {case.family for case in cases} == set(family_names())


def test_a_shipped_suite_warns_of_missing_files_and_can_run_on_the_examples(folder):
    warnings, suite = [], load_suite("quick")
    assert {case.instance for case in find_cases(suite, folder / "instances", warnings.append)} == {
        "ft06.txt"
    }
    assert len(warnings) == len(family_names()) - 1
    assert len(find_cases(suite, None, pytest.fail, examples=True)) == 2 * len(family_names())


def test_lowered_is_part_of_a_runs_identity(folder):
    before, by_option = ids(folder), ids(folder, lowered=True)
    assert not before.keys() & by_option.keys()
    (folder / "suite.toml").write_text("lowered = true\n" + SUITE)
    assert ids(folder).keys() == by_option.keys()


def test_a_run_that_compares_encodings_is_on_the_lowered_file(folder):
    suite = load_suite(folder / "suite.toml")
    tasks = plan_tasks(suite, find_cases(suite, folder / "instances", print))
    found = {(task.setup.encoding, task.pack().settings.lowered) for task in tasks}
    assert found == {("", False), ("global", True), ("pairwise", True)}
