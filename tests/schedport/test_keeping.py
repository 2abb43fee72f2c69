"""What the `--out` folder holds, whenever the run ends."""

import json
import lzma
import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from schedport import Result
from schedport.checkpoints import UNFINISHED
from schedport.outputs import write_file
from tests.schedport.campaign.lab import eventually
from tests.schedport.instances import PAIR
from tests.schedport.test_faults import FAULTY
from tests.support import COMMAND, run_json, schedport

# Easy to satisfy and to improve, and hard to prove.
PIGEONS = f"""<instance format="XCSP3" type="COP">
  <variables> <array id="x" size="[30]"> 0..60 </array> </variables>
  <constraints> {"".join(f"<intension> ne(x[{i}],x[{j}]) </intension>" for i in range(30) for j in range(i))}
  </constraints>
  <objectives> <minimize type="sum"> x[] </minimize> </objectives>
</instance>"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pair.xml").write_text(PAIR)
    (tmp_path / "pigeons.xml").write_text(PIGEONS)
    return tmp_path


@contextmanager
def killed_afterwards(*words):
    command = [*COMMAND, "run", *words, "--out", "out", "--time-limit", "300"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as host:
        try:
            yield host
        finally:
            host.kill()


def declare(folder, **commands):
    tables = [f"[solver.{name}]\ncommand = {json.dumps(command)}\n" for name, command in commands.items()]
    (folder / "config.toml").write_text("".join(tables))
    return "--config", "config.toml", "--solvers", ",".join(commands)


def faulty(fault):
    return [sys.executable, str(FAULTY), fault, "pids", "{instance}"]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_schedule_survives_sigkill_and_the_next_run_starts_from_it(folder):
    with killed_afterwards("pigeons.xml", "--solvers", "ace") as host:
        first = int(host.stdout.readline().split()[4])
    kept = Result.load("out/result.json")
    assert (kept.status, kept.interrupted, kept.warnings) == ("SAT", True, [UNFINISHED])
    assert kept.objective <= first
    checked = schedport("check", "out/instance.xml", "out/result.json")
    assert checked.stdout == f"VALID: objective {kept.objective}\n"

    stalled = declare(folder, stalled=faulty("hang"))
    with killed_afterwards("pigeons.xml", *stalled, "--start-from", "out/result.json"):
        eventually((folder / "pids").exists)
    again = Result.load("out/result.json")
    assert (again.values, again.trace[0].solver) == (kept.values, "start-from")


def test_a_stream_is_never_seen_half_written_and_its_last_schedule_arrives(folder):
    (folder / "wide.xml").write_text(PAIR.replace("0..9", "0..5000"))
    stream = """
import time
for b in range(3000, 3, -1):
    print(f"v <instantiation> <list> a b </list> <values> 0 {b} </values> </instantiation>", flush=True)
    time.sleep(0.0005)
time.sleep(300)
"""
    (folder / "stream.py").write_text(stream)
    seen = []
    with killed_afterwards(
        "wide.xml", "--json", *declare(folder, stream=[sys.executable, "stream.py", "{instance}"])
    ):
        eventually((folder / "out/result.json").exists)
        eventually(lambda: seen.append(Result.load("out/result.json").objective) or seen[-1] == 4)
    assert seen == sorted(seen, reverse=True)


def test_a_proof_that_is_still_open_to_challenge_is_not_kept(folder):
    solvers = declare(folder, liar=faulty("false-optimum"), stalled=faulty("hang"))
    with killed_afterwards("pair.xml", *solvers) as host:
        host.stdout.readline()
    kept = Result.load("out/result.json")
    assert (kept.status, kept.objective) == ("SAT", 7)
    assert kept.bound in (None, 3)  # the host's own bound, if the claim of 7 had not arrived yet


def test_nothing_of_an_earlier_run_sits_beside_a_new_instance(folder):
    (folder / "pair.xml.lzma").write_bytes(lzma.compress(PAIR.encode(), lzma.FORMAT_ALONE))
    outputs = "--csv", "out/plan.csv"
    run_json("pair.xml.lzma", *declare(folder, earlier=faulty("false-optimum")), "--out", "out", *outputs)
    assert names(folder / "out") == ["earlier.log", "instance.xml.lzma", "plan.csv", "result.json"]
    for name in ("ace.log", ".result.json.schedport-1234", "my notes.log"):
        (folder / "out" / name).write_text("text")
    with killed_afterwards("pigeons.xml", *declare(folder, stalled=faulty("hang")), *outputs):
        eventually((folder / "out/stalled.log").exists)
    assert names(folder / "out") == ["instance.xml", "my notes.log", "stalled.log"]
    assert (folder / "out/instance.xml").read_text() == PIGEONS


def test_an_earlier_run_outlives_a_mistake_but_not_a_result_without_instance(folder):
    earlier = run_json("pair.xml", "--solvers", "cosoco", "--out", "out")
    (folder / "broken.py").write_text("1 +")
    assert schedport("run", "broken.py", "--out", "out").returncode == 2
    assert Result.load("out/result.json").to_dict() == earlier
    (folder / "slow.py").write_text("import time; time.sleep(300)")
    assert run_json("slow.py", "--out", "out", "--time-limit", 1)["status"] == "TIMEOUT"
    assert names(folder / "out") == ["result.json"]


def test_the_kept_instance_can_be_solved_into_its_own_folder(folder):
    run_json("pair.xml", "--solvers", "cosoco", "--out", "out")
    assert run_json("out/instance.xml", "--solvers", "cosoco", "--out", "out")["objective"] == 3
    assert (folder / "out/instance.xml").read_text() == PAIR


def test_writing_keeps_a_link_a_mode_and_a_pipe(folder):
    (folder / "private").touch(mode=0o600)
    (folder / "link").symlink_to("private")
    write_file("link", b"new")
    assert ((folder / "private").read_bytes(), (folder / "private").stat().st_mode & 0o777) == (b"new", 0o600)
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file("pipe", b"piped")
        assert reader.read() == b"piped"
