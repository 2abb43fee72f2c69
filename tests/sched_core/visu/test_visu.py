"""Each test is a script of its own, as a user's would be, on a machine without a screen."""

import json
import os
import subprocess
import sys

from lxml import etree


def run(folder, body):
    """Return what the script gave to `report`."""
    head = "import json, sys\nfrom pycsp3 import *\nfrom sched_core import *\n"
    head += "def report(value): open('report.json', 'w').write(json.dumps(value))\n"
    (folder / "script.py").write_text(head + body, encoding="utf-8")
    env = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "MPLBACKEND"}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=folder, env=env, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "report.json").read_text())


def texts(path):
    return {each.text for each in etree.parse(path).iter("{*}text")}


def test_every_call_draws_and_text_stays_text(tmp_path):
    lazy, panels, warned = run(
        tmp_path,
        r"""
import warnings
line = visu.timeline("from $5 to $6", horizon=40)
visu.panel("<é>")
visu.interval(IntervalValue(0, 12, name="$a^{$"), color=3)
visu.interval(None)
visu.transition(12, 18, "wash")
visu.pause(20, 28, "night")
visu.sequence([(0, 9), (9, 19, "two", "navy")], "line", [(19, 21)])
visu.panel("crew")
visu.function([(0, 5, 2), visu.Segment(5, 20, 7, "rush")], style="line")
visu.panel()
visu.segment(0, 9, -1.5)
visu.hline(9, label="most", panel_name="crew")
visu.vline(33, label="_due")
visu.legend("$x$", 1)
visu.annotate(30, "late")
visu.naming(str.upper)
lazy = visu.is_visu_enabled() and "matplotlib" not in sys.modules
visu.savefig_safe("safe.svg", {"panels": [{"name": "M", "intervals": [(0, 5, "p", 0)]}]},
                  legends=[("job", 0)], vlines=[(3, "red", "dotted", "now")])
visu.savefig("all.svg")
with warnings.catch_warnings(record=True) as caught:
    visu.show()
visu.reset()
visu.savefig("empty.svg")
report([lazy, [[each.name, each.panel_type] for each in line.panels], [str(each.message) for each in caught]])
""",
    )
    assert lazy
    assert panels == [["<é>", "interval"], ["line", "sequence"], ["crew", "function"], [None, "function"]]
    labels = {"from $5 to $6", "<é>", "$A^{$", "wash", "night", "TWO", "rush", "most", "_due", "$x$", "late"}
    assert labels | {"9", "-1.5", "40"} <= texts(tmp_path / "all.svg")
    assert {"Schedule", "M", "P", "job", "now"} <= texts(tmp_path / "safe.svg")
    assert not labels & texts(tmp_path / "empty.svg")
    assert warned == ['visu.show: there is no screen; use visu.savefig("chart.png")']


def test_variables_are_drawn_at_their_solved_values(tmp_path):
    panels = run(
        tmp_path,
        """
import schedport
a, b, c = IntervalVar("a", size=2), IntervalVar("b", size=3), IntervalVar("c", size=1, optional=True)
saw = SequenceVar([a, b, c], name="saw")
satisfy(SeqNoOverlap(saw), end_before_start(b, a, 4), presence_of(c) == 0)
minimize(end_of(a))
schedport.solve(solvers="ortools", cores=1, time_limit=200)
line = visu.timeline()
visu.show_sequence(saw)
visu.show_interval(a, panel_name="alone")
visu.show_interval(c, panel_name="alone")
visu.show_sequence(saw, [None, {"start": 1, "end": 4}, (5, 6)], "given")
report({each.name: [[x.name, x.start, x.end] for x in each.intervals] for each in line.panels})
""",
    )
    assert panels == {
        "saw": [["a", 7, 9], ["b", 0, 3]],
        "alone": [["a", 7, 9]],
        "given": [["b", 1, 4], ["c", 5, 6]],
    }


def test_show_hands_the_painted_figure_to_a_backend_that_has_a_screen(tmp_path):
    (tmp_path / "screen.py").write_text(
        "from matplotlib import pyplot\n"
        "from matplotlib.backends.backend_agg import FigureCanvasAgg as FigureCanvas\n"
        "shown = []\n"
        "def show(block): shown.extend([block, *(text.get_text() for text in pyplot.gca().texts)])\n"
    )
    body = """
import matplotlib, screen
matplotlib.use("module://screen")
visu.sequence([(0, 5, "cut")], "saw")
visu.show(block=False)
report(screen.shown)
"""
    assert run(tmp_path, body) == [False, "saw", "cut"]


def test_mistakes_are_named(tmp_path):
    mistakes = {
        "visu.show_interval(x)": "not solved",
        "visu.interval(x)": "show_interval takes an IntervalVar",
        "visu.show_sequence([x], [])": "1 intervals but 0 values",
        "visu.pause(5, 2)": "the end 2 is before the start 5",
        "visu.vline(float('nan'))": "finite number",
        "visu.function([(0, 1)])": "(start, end, value)",
        "visu.function([(0, 1, 1)], style='pie')": "not 'pie'",
        "visu.legend('a', 'reddish')": "'reddish' is neither",
        "visu.vline(1, style='wavy')": "not 'wavy'",
        "visu.hline(1, panel_name='nope')": "no panel is named 'nope'",
    }
    messages = run(
        tmp_path,
        f"""
x, messages = IntervalVar("x", size=1), {{}}
for call in {list(mistakes)!r}:
    visu.close()
    try:
        eval(call)
        visu.savefig("wrong.svg")
    except ModelError as error:
        messages[call] = str(error)
report(messages)
""",
    )
    for call, cause in mistakes.items():
        assert cause in messages[call]
