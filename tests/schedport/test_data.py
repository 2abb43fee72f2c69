"""A script's data, parsers and PyCSP3 options, under `schedport run` and under plain Python."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import run_json, schedport

PYCSP3, OURS = "from pycsp3 import *\n", "from sched_core import *\n"
PARSER = "from pycsp3.problems.data.parsing import *\n"
SHOW_HOURS = "print('hours', [job.hours for job in data.jobs])\n"
TOTAL = "x = Var(range(999))\nsatisfy(x >= sum(job.hours for job in data.jobs))\nminimize(x)\n"
ECHO = f"{PYCSP3}x = Var(range(999))\nsatisfy(x >= data)\nminimize(x)\n"
SWAPPED = [{"hours": 4, "due": 30}, {"due": 50, "hours": 6}]
UNEVEN = [{"hours": 4}, {"rush": True, "from": 3, "hours": 6}]


def write(folder, **files):
    for name, content in files.items():
        if isinstance(content, str):
            (folder / f"{name}.py").write_text(content)
        else:
            (folder / f"{name}.json").write_text(json.dumps({"site": "A", "jobs": content}))


def python(folder, *words):
    return subprocess.run([sys.executable, "model.py", *words], cwd=folder, capture_output=True, text=True)


def objective(folder, *words, model="model.py"):
    return run_json(model, "--solvers", "ortools", *words, cwd=folder)["objective"]


def refusal(folder, *words):
    done = schedport("run", "model.py", *words, cwd=folder)
    assert done.returncode == 2
    return done.stderr


@pytest.mark.parametrize("jobs", [SWAPPED, UNEVEN])
def test_a_run_reads_records_by_key(tmp_path, jobs):
    write(tmp_path, model=PYCSP3 + TOTAL, week=jobs)
    assert objective(tmp_path, "--data", "week.json") == 10


@pytest.mark.parametrize(
    ("head", "jobs"),
    [
        (PYCSP3 + OURS, SWAPPED),
        (OURS + PYCSP3, SWAPPED),
        (OURS + PYCSP3, UNEVEN),
        (PYCSP3 + "import helper\n", SWAPPED),
        ("import pycsp3, sched_core\ndata = pycsp3.data\n", SWAPPED),
    ],
)
@pytest.mark.parametrize("source", [["-data=week.json"], ["-data=[week.json,n=2]"], ["-parser=reader.py"]])
def test_plain_python_reads_records_by_key(tmp_path, head, jobs, source):
    reader = f"{PARSER}print('parsed')\ndata.update(site='A', jobs={jobs})"
    write(tmp_path, model=head + SHOW_HOURS, week=jobs, helper=OURS, reader=reader)
    done = python(tmp_path, *source)
    assert done.stdout == "parsed\n" * ("parser" in source[0]) + "hours [4, 6]\n", done.stderr


@pytest.mark.parametrize("use", ["x = Var(range(3))", "data.jobs.pop()", "import os; os.chdir('..')"])
def test_importing_us_too_late_for_misread_records_is_an_error(tmp_path, use):
    write(tmp_path, model=f"{PYCSP3}{use}\n{OURS}", week=SWAPPED)
    done = python(tmp_path, "-data=week.json")
    assert done.returncode == 1 and "import sched_core at the top" in done.stderr


def test_a_change_to_well_read_data_survives_our_import(tmp_path):
    write(tmp_path, model=f"{PYCSP3}data.jobs.pop()\n{OURS}{SHOW_HOURS}", week=[{"hours": 4}, {"hours": 6}])
    assert python(tmp_path, "-data=week.json").stdout == "hours [4]\n"


@pytest.mark.parametrize("head", [PYCSP3 + OURS, OURS + PYCSP3])
def test_plain_python_exports_records_with_their_keys(tmp_path, head):
    write(tmp_path, model=head + TOTAL, week=SWAPPED)
    assert python(tmp_path, "-data=week.json", "-dataexport=again").returncode == 0
    assert json.loads((tmp_path / "again.json").read_text())["jobs"] == SWAPPED
    assert (tmp_path / "model-week.xml").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("words", [["-data=[week.json,n=2]"], ["-data=week.txt", "-parser=reader.py"]])
def test_data_is_unicode_in_any_locale(tmp_path, encoding, words):
    (tmp_path / "week.json").write_text('{"site": "Besançon"}', encoding=encoding)
    (tmp_path / "week.txt").write_text("Besançon\n", encoding=encoding, newline="\r\n")
    reader = f"{PARSER}data.update(site=line(), n=2)"
    write(tmp_path, model=f"{PYCSP3}print(ascii(data.site))\nx = Var(range(2))", reader=reader)
    ascii_locale = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = schedport("compile", "model.py", "-o", "model.xml", "--", *words, cwd=tmp_path, env=ascii_locale)
    assert (done.returncode, done.stderr.splitlines()[0]) == (0, ascii("Besançon"))


def test_a_missing_key_names_the_line_and_the_record(tmp_path):
    write(tmp_path, model=PYCSP3 + TOTAL, week=[{"hours": 4}, {"huors": 6}])
    message = refusal(tmp_path, "--data", "week.json")
    assert "model.py:3:" in message and "data.jobs[1] (huors=6) has no key 'hours'" in message


@pytest.mark.parametrize("option", ["-parser", "-dataParser", "-DATAPARSER"])
def test_an_option_may_have_any_letter_case(tmp_path, option):
    (tmp_path / "week.json").write_text("// a comment, which is not JSON\n12")
    write(tmp_path, model=ECHO, reader=f"{PARSER}data['n'] = 2 * number_in(next_line())")
    assert objective(tmp_path, "--data", "week.json", "--", f"{option}=reader.py") == 24


def test_a_parser_gets_its_arguments_and_the_modules_beside_the_script(tmp_path):
    (tmp_path / "models").mkdir()
    asks = "DAY * ask_number('Days?') + len(ask_string('Name?')) + sys.argv.count('--late')"
    write(tmp_path, reader=f"{PARSER}import sys\nfrom shift import DAY\ndata['n'] = {asks}")
    write(tmp_path / "models", model=ECHO, shift="DAY = 10", calendar="raise SystemExit('hides a library')")
    words = ["--solvers", "ortools", "--json", "--", "-parser=reader.py", "7", "--late", "", "oak"]
    done = schedport("run", "models/model.py", *words, cwd=tmp_path)
    assert (json.loads(done.stdout)["objective"], done.stderr) == (74, "")


@pytest.mark.parametrize(
    ("parser", "code", "cause"),
    [
        ("reader.py", "int('seven')", "reader.py:2: ValueError: invalid literal for int()"),
        ("reader.py", "def f(:", "reader.py:2: SyntaxError"),
        ("reader.py", "ask_number('Days?')", "give a parser its answers after `--`"),
        ("absent.py", "", "No such file or directory"),
        ("reader", "", "the parser reader must be a Python file"),
    ],
)
def test_a_failing_parser_shows_its_own_error(tmp_path, parser, code, cause):
    write(tmp_path, model=ECHO, reader=PARSER + code)
    message = refusal(tmp_path, "--", f"-parser={parser}")
    assert cause in message and "called from" not in message


def test_a_failing_parser_shows_its_own_error_under_plain_python(tmp_path):
    write(tmp_path, model=OURS + ECHO, reader=PARSER + "int('seven')")
    done = python(tmp_path, "-parser=reader.py")
    assert done.stderr.splitlines()[-1].startswith("ValueError: invalid literal for int()")


def test_an_encoding_holds_for_its_own_call_alone(tmp_path):
    script = """import schedport
tasks = IntervalVarArray(4, size_range=2)
satisfy(SeqNoOverlap(tasks))
for own, option in [("global", "pairwise"), ("pairwise", "global")]:
    set_encoding(own)
    results = [schedport.solve(solvers="cosoco", encoding=each) for each in (None, option, None)]
    print([result.constraint_count for result in results])
"""
    write(tmp_path, model=PYCSP3 + OURS + script)
    assert python(tmp_path).stdout == "[1, 6, 1]\n[6, 1, 6]\n"
