"""The tutorial is followed as printed: its commands are run, and its rows are typed into the workbooks."""

import re
import shlex
import shutil
import signal
from datetime import datetime
from subprocess import PIPE, STDOUT, Popen

import openpyxl

from tests.support import COMMAND, ROOT, schedport

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def section(title):
    return PAGE.split(f"## {title}\n")[1].split("\n## ")[0]


def follow(title):
    """Run the commands of a section."""
    block = re.search(r"```sh\n(.*?)```", section(title), re.DOTALL)[1].replace("\\\n", "")
    commands = [shlex.split(line) for line in block.splitlines()]
    assert {words[0] for words in commands} == {"schedport"}
    return [run_briefly(words[1:]) if words[1] == "run" else schedport(*words[1:]) for words in commands]


def run_briefly(words):
    """Press Ctrl-C at a solver's first schedule. No fixed time is both short and enough on a busy machine."""
    with Popen([*COMMAND, *words, "--time-limit", "120"], stdout=PIPE, stderr=STDOUT, text=True) as process:
        lines = []
        for line in process.stdout:
            lines.append(line)
            if re.search("(local|ortools) found", line):
                process.send_signal(signal.SIGINT)
                break
        output = "".join(lines) + process.stdout.read()
    assert re.search("^(SAT|OPTIMUM) ", output, re.MULTILINE), output
    return output


def printed_row(title):
    cells = re.findall(r"^\|(.*)\|$", section(title), re.MULTILINE)[-1].split("|")
    return [cell.strip() or None for cell in cells]


def add_row(title):
    book = openpyxl.load_workbook("orders.xlsx")
    book[re.search(r"the sheet `(\w+)`", section(title))[1]].append(printed_row(title))
    book.save("orders.xlsx")


def rows(path):
    _, *body = openpyxl.load_workbook(path)["Plan"].values
    return {task: (resource, start, end) for task, resource, start, end, *_ in body}


def begun(plan, time):
    return {task: (resource, start) for task, (resource, start, _) in plan.items() if start < time}


def test_the_week_of_the_tutorial(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "factory", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    assert "minutes of changeover: " in follow("Plan the week")[0]
    assert len(plan := rows("plan.xlsx")) == 180

    task, start, end = printed_row("Edit the plan, and check it")
    book = openpyxl.load_workbook("plan.xlsx")
    (row,) = (row for row in book["Plan"] if row[0].value == task)
    row[2].value, row[3].value = start, end
    book.save("edited.xlsx")
    (done,) = follow("Edit the plan, and check it")
    assert done.returncode == 1, done.stderr
    assert re.search(r"the paint dries\n.*\n *tasks: A101 paint \(row \d+\), A101 pack \(row", done.stdout)

    add_row("A rush order")
    assert "new: R201 cut, R201 paint, R201 pack" in follow("A rush order")[0]
    rush, tuesday = rows("rush.xlsx"), datetime(2027, 1, 5, 10)
    assert begun(rush, tuesday) == begun(plan, tuesday) != {}

    add_row("A breakdown")
    _, checked = follow("A breakdown")
    assert checked.returncode == 0, checked.stdout
    replanned, failure, repair = rows("breakdown.xlsx"), datetime(2027, 1, 6, 9), datetime(2027, 1, 6, 22)
    assert begun(replanned, failure) == begun(rush, failure)
    in_booth = [start for resource, start, _ in replanned.values() if resource == "Booth 1"]
    assert not any(failure <= start < repair for start in in_booth)
