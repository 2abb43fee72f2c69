"""The site's configuration and hooks, on a manual of a few lines. `make docs` builds the real one."""

import shutil
import subprocess
import sys

from tests.support import ROOT


def build(folder, page):
    (folder / "docs").mkdir()
    shutil.copy(ROOT / "docs" / "site_hooks.py", folder / "docs")
    shutil.copy(ROOT / "mkdocs.yml", folder / "real.yml")
    (folder / "mkdocs.yml").write_text("INHERIT: real.yml\nnav: [index.md, contributing.md]\nplugins: []\n")
    (folder / "README.md").write_text("# Home\n\n## The `--gap` flag\n\n[New](docs/new.md)\n")
    (folder / "CONTRIBUTING.md").write_text("# Contributing\n")
    (folder / "model.py").write_text("pass\n")
    (folder / "docs" / "new.md").write_text(f"# A new page\n\n{page}\n")
    command = [sys.executable, "-m", "mkdocs", "build"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def test_an_unlisted_page_joins_the_site_with_the_files_that_it_links_to(tmp_path):
    links = "[Gap](../README.md#the---gap-flag), [model](../model.py), `[x](../model.py)`"
    done = build(tmp_path, links + "\n\n| Write |\n| --- |\n| `x \\| y` |")
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "site" / "new.html").read_text()
    assert 'href="index.html#the---gap-flag"' in page and 'href="repository/model.py.txt"' in page
    assert "<code>[x](../model.py)</code>" in page and "<td><code>x | y</code></td>" in page
    assert (tmp_path / "site" / "repository" / "model.py.txt").read_text() == "pass\n"
    assert "A new page" in (tmp_path / "site" / "contributing.html").read_text()


def test_each_kind_of_broken_link_fails_the_build(tmp_path):
    targets = ["gone.md", "../gone.py", "../gone/", "../README.md#gone", "#lost"]
    done = build(tmp_path, ", ".join(f"[link]({target})" for target in targets))
    assert done.returncode != 0
    assert sum(line.startswith("WARNING") for line in done.stderr.splitlines()) == len(targets), done.stderr
