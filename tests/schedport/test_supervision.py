from pathlib import Path

import psutil
import pytest

from schedport.supervision.process import Supervised, wait_for


def test_a_full_disk_under_the_log_loses_no_output(tmp_path):
    process, lines = Supervised(["echo", "o 7"], tmp_path, log=Path("/dev/full")), []
    while process.exit is None:
        wait_for([process], 0.1)
        lines += process.poll()
    assert (lines, process.exit.code) == (["o 7"], 0)
    assert str(process.log_error) == "/dev/full: the disk is full (No space left on device)"


def test_a_log_that_cannot_be_opened_starts_nothing(tmp_path):
    before = set(psutil.Process().children())
    with pytest.raises(FileNotFoundError):
        Supervised(["sleep", "60"], tmp_path, log=tmp_path / "gone" / "solver.log")
    assert set(psutil.Process().children()) <= before
