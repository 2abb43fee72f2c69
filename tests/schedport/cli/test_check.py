import json

import pytest

from schedport.cli import main
from tests.schedport_xcsp.forms import document
from tests.support import schedport

INSTANCE = document(
    '<allDifferent note="[bold]one&#9;each&#155;"> x[] </allDifferent>',
    '<array id="x" size="[3]"> 0..3 </array><var id="idle"> 0..9 </var>',
    '<minimize type="sum"> x[] </minimize>',
)


def instantiation(names, values, attributes=""):
    return f"<instantiation{attributes}> <list> {names} </list> <values> {values} </values> </instantiation>"


def result(**fields):
    values = {"x[0]": 0, "x[1]": 1, "x[2]": 2, "idle": 0}
    return json.dumps({"format": 1, "status": "OPTIMUM", "objective": 3, "values": values, **fields})


@pytest.fixture
def check(tmp_path, capsys):
    def run(solution, instance=INSTANCE, encoding="utf-8"):
        (tmp_path / "my instance.xml").write_text(instance, encoding="utf-8")
        (tmp_path / "solution").write_text(solution, encoding=encoding)
        code = main(["check", str(tmp_path / "my instance.xml"), str(tmp_path / "solution")])
        return code, "".join(capsys.readouterr()).replace(f"{tmp_path}/", "").strip()

    return run


@pytest.mark.parametrize(
    "solution",
    [
        instantiation("x[] idle", "0 1 2 7"),
        '<?xml version="1.0"?>\r\n<!-- <instantiation> -->\r\n'
        + instantiation("idle x[]", "0x2 1 2", ' cost="3"'),
        "c hello\no 3\n\x1b[32mv <instantiation>\x1b[0m\nv <list> x[]\nc noise\nv idle </list>\n"
        "v <values> 2 1 0 0 </values>\nv </instantiation>\ns OPTIMUM FOUND",
        result(),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_valid_solution_in_each_form(check, solution, encoding):
    assert check(solution, encoding=encoding) == (0, "VALID: objective 3")


def test_a_violation_is_named_with_its_line_and_values(check):
    assert check(instantiation("x[] idle", "1 2 1 0")) == (
        1,
        r"INVALID: the allDifferent constraint at line 4 ('[bold]one\teach\x9b') is violated: "
        "x[0] = 1, x[1] = 2, x[2] = 1",
    )


def test_a_missing_value_is_never_made_up(check):
    code, text = check(instantiation("x[] idle", "* 1 2 0"))  # 0, its least value, would have been valid
    assert (code, text) == (1, "INVALID: no value for x[0], which the constraints or the objective use")
    assert check(instantiation("x[]", "0 1 2")) == (
        0,
        "VALID: objective 3 (no value for idle, which nothing uses)",
    )


@pytest.mark.parametrize("solution", [instantiation("x[]", "0 1 2", " cost='2'"), result(objective=2)])
def test_a_false_objective_is_invalid(check, solution):
    assert check(solution) == (1, "INVALID: every constraint holds, but the objective is 3, not the stated 2")


def test_the_last_solution_of_a_log_counts(check):
    log = "".join(f"v {instantiation('x[] idle', values)}\n" for values in ("0 0 0 0", "3 1 0 0"))
    assert check(log) == (0, "VALID: objective 4\nThe file holds 2 solutions, and the last one was checked.")


@pytest.mark.parametrize(
    ("solution", "cause"),
    [
        ("s UNSATISFIABLE", "no solution here"),
        (instantiation("x[] idel", "0 1 2 0"), "Did you mean 'idle'?"),
        (instantiation("x[]", "0 1 2")[:-10], "cut short"),
        (result(status="UNSAT", values={}), "its status is 'UNSAT'"),
        (result(values={}, intervals={"cut": None}), "holds intervals, not all the variables"),
        (result(values={"x[0]": True}), "'True' is not a value for x[0]"),
        (result(format=2), "format 2"),
        (result()[:-3], "not valid JSON"),
    ],
)
def test_a_bad_solution_file(check, solution, cause):
    code, text = check(solution)
    assert code == 2 and text.startswith("schedport: solution: ") and cause in text


def test_a_bad_instance(check):
    assert check("", document("<stretch/>")) == (
        2,
        "schedport: my instance.xml: line 4: the element <stretch> in <constraints> is not supported",
    )


def test_the_result_and_the_log_of_a_real_run(tmp_path):
    (tmp_path / "a.xml").write_text(INSTANCE)
    assert schedport("run", "a.xml", "--solvers", "cosoco", "--out", "out", cwd=tmp_path).returncode == 0
    for solution in [tmp_path / "out/result.json", next((tmp_path / "out").rglob("cosoco*.log"))]:
        done = schedport("check", "a.xml", solution, cwd=tmp_path)
        assert done.returncode == 0 and done.stdout.startswith("VALID: objective 3"), done.stderr
