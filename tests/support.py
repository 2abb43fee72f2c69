"""Helpers for tests of the command line."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-P", "-m", "schedport"]


def schedport(*args, **options):
    """Run the real command, and return the finished process."""
    return subprocess.run([*COMMAND, *map(str, args)], capture_output=True, text=True, timeout=300, **options)


def run_json(*args, **options):
    """Return the result of `schedport run ARGS --json`."""
    done = schedport("run", "--json", *args, **options)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)
