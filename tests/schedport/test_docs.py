"""The Python of the manual runs as printed, in a process of its own, as PyCSP3 patches the one it is in."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT, run_json


def snippets(page):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("page", ["getting-started", "goals", "command-line"])
def test_the_snippets_of_a_page_run_one_after_another(tmp_path, page):
    code = "\n".join(snippets(page))
    assert "assert " in code
    (tmp_path / "page.py").write_text(code, encoding="utf-8")
    command = [sys.executable, "page.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    assert [path.name for path in tmp_path.iterdir()] == ["page.py"]


def test_the_first_model_runs_from_the_command_line(tmp_path):
    (tmp_path / "orders.py").write_text(snippets("getting-started")[0], encoding="utf-8")
    result = run_json("orders.py", cwd=tmp_path)
    assert (result["status"], result["objective"]) == ("OPTIMUM", 12)
