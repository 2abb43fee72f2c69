"""The docs' code, the examples and the paper's listings all run."""

import itertools
import re
import runpy
from datetime import date, datetime, timedelta

import pytest

import sched_core
import schedport
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from tests.sched_core.proof.comparison import PRODUCT, compile_model
from tests.sched_core.proof.solvers import answer
from tests.support import ROOT

NAMES = "modelling", "calendars", "reference", "migrating"
PAGES = {name: (ROOT / "docs" / f"{name}.md").read_text() for name in NAMES}
SNIPPETS = [code for page in PAGES.values() for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL)]


def run(code, **data):
    names = {name: value for name, value in PRODUCT.items() if name != "compile"} | {"schedport": schedport}
    names |= {"date": date, "datetime": datetime, "timedelta": timedelta} | data
    exec(compile(code, "<listing>", "exec"), names)


@pytest.mark.filterwarnings("error::sched_core.HorizonWarning", "error::sched_core.ModelWarning")
@pytest.mark.parametrize("code", SNIPPETS, ids=range(len(SNIPPETS)))
def test_the_code_in_the_docs(code, monkeypatch):
    assert "assert " in code
    results = []

    def solve_and_keep(*args, **options):
        if code in PAGES["calendars"]:  # one solver starts sooner, and those examples are many
            options["solvers"] = ["ortools"]
        results.append(solve(*args, **options))
        return results[-1]

    solve = schedport.solve
    monkeypatch.setattr(schedport, "solve", solve_and_keep)
    run(code)
    for result in results:
        assert (result.status, result.conflicts) == ("OPTIMUM" if result.sense else "SAT", [])
        assert [line for line in result.warnings if "horizon" in line or "<listing>" in line] == []


def test_the_first_model_also_solves_with_pycsp3_alone():
    code = SNIPPETS[0].replace("result = schedport.solve()", "assert solve() is OPTIMUM and bound() == 7")
    run(re.sub(r"assert result.*\n", "", code))


def test_the_reference_has_every_public_name():
    assert [name for name in sched_core.__all__ if not re.search(rf"`{name}\b", PAGES["reference"])] == []


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("workshop", 12), ("cleaning", 22), ("calendars", 26), ("batching", 14), ("stock", 21), ("routing", 25)],
)
def test_an_example_reaches_its_optimum(name, optimum):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    result = compile_model()
    assert (answer("cosoco", result.text), result.model.horizon.doubt) == (optimum, "")
    model = result.model
    machines = [rule.sequence for rule in model.rules(Disjunctive)]
    named = [each.is_named for each in (*machines, *model.timelines)]
    named += [bool(rule.profile.name) for rule in model.rules(LevelLimit)]
    assert named and all(named), "a chart would show a row without a name"


def listing(shared, word):
    listings = re.findall(
        r"\\begin{lstlisting}.*?\n(.*?)\\end{lstlisting}", (shared / "paper.tex").read_text(), re.S
    )
    return next(code for code in listings if word in code)


def test_the_rcpsp_listing_of_the_paper(shared):
    project = {
        "durations": [0, 3, 2, 4, 0],
        "successors": [[1, 2, 3], [4], [4], [4], []],
        "quantities": [[0, 0], [2, 0], [2, 0], [1, 0], [0, 0]],
        "capacities": [3, 1],
    }
    run(listing(shared, "pulse"), nJobs=5, nResources=2, horizon=20, **project)
    assert answer("cosoco", compile_model().text) == 5


@pytest.mark.parametrize(("change", "optimum"), [(0, 5), (3, 8)])
def test_the_flexible_job_shop_listing_of_the_paper(shared, change, optimum):
    shop = {
        "durations": [[3, -1], [2, 4], [-1, 2]],
        "op_type": [0, 1, 0],
        "setup": list(itertools.repeat([[0, change], [change, 0]], 2)),
        "precedences": [(0, 1)],
    }
    run(listing(shared, "alternative"), nOps=3, nMachines=2, H=20, **shop)
    assert answer("cosoco", compile_model().text) == optimum


def test_the_cleaning_listing_of_the_paper_is_told_what_to_write(shared):
    tasks = sched_core.IntervalVarArray(2, size_range=1, optional=True)
    with pytest.raises(sched_core.ModelError, match=r"write If\(condition, Then="):
        run(listing(shared, "cleaning"), seq=tasks, cleaning=[sched_core.IntervalVar()], clean_duration=2)
