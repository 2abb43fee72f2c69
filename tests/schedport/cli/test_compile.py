import lzma
import os
import signal
import subprocess

import psutil
import pytest

from schedport.cli import main
from schedport_xcsp.reader import read_instance
from tests.schedport_xcsp.forms import document
from tests.support import COMMAND, schedport

INSTANCE = document("<allDifferent> x[] </allDifferent>")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.xml").write_text(INSTANCE)
    return tmp_path


def test_a_family_becomes_an_instance(folder):
    assert schedport("compile", "jobshop", "-o", "my shop.xml").returncode == 0
    assert read_instance(folder / "my shop.xml").objective.minimize
    assert sorted(path.name for path in folder.iterdir()) == ["in.xml", "my shop.xml"]


def test_the_name_of_the_output_decides_its_format(folder):
    assert main(["compile", "in.xml", "-o", "packed.xml.lzma"]) == 0
    assert lzma.decompress((folder / "packed.xml.lzma").read_bytes()).decode() == INSTANCE
    assert main(["compile", "packed.xml.lzma", "-o", "plain.xml"]) == 0
    assert (folder / "plain.xml").read_text() == INSTANCE
    assert main(["compile", "packed.xml.lzma", "-o", "model.mzn"]) == 0
    assert "constraint all_different([v_x[0], v_x[1], v_x[2]]);" in (folder / "model.mzn").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("jobshop -o out.txt", "must end in .xml, .xml.lzma or .mzn"),
        ("jobshop -o gone/out.xml", "the folder gone does not exist"),
        ("jobshop --encoding pairwize -o out.xml", "Did you mean 'pairwise'?"),
        ("in.xml --encoding pairwise -o out.xml", "only a script or a family takes an encoding"),
        ("in.xml -o ./in.xml", "would replace the input"),
        ("gone.xml -o out.xml", "gone.xml: no such file"),
    ],
)
def test_bad_arguments(folder, capsys, arguments, cause):
    assert main(["compile", *arguments.split()]) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in folder.iterdir()] == ["in.xml"]


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        ("<stretch/>", "line 4: the element <stretch>"),
        ("<intension> y </intension>", "line 4: the variable 'y' is not declared"),
        (f"<intension> lt(x[0],{2**70}) </intension>", "as MiniZinc: <intension> at line 4"),
    ],
)
def test_a_failure_keeps_the_old_output(folder, capsys, constraint, cause):
    (folder / "in.xml").write_text(document(constraint))
    (folder / "out.mzn").write_text("old")
    assert main(["compile", "in.xml", "-o", "out.mzn"]) == 2
    assert cause in capsys.readouterr().err
    assert (folder / "out.mzn").read_text() == "old"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing_behind(folder, number):
    (folder / "tmp").mkdir()
    (folder / "slow.py").write_text("import time\nprint('building', flush=True)\ntime.sleep(600)\n")
    command = [*COMMAND, "compile", "slow.py", "-o", "out.xml"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, env={**os.environ, "TMPDIR": str(folder / "tmp")}
    ) as host:
        assert host.stderr.readline() == b"building\n"
        children = psutil.Process(host.pid).children(recursive=True)
        host.send_signal(number)
        assert host.wait(timeout=120) == 130
    assert children and not psutil.wait_procs(children, timeout=30)[1]
    assert not (folder / "out.xml").exists() and not any((folder / "tmp").iterdir())
