"""Download the public instances of `instances.csv` into a folder, with a subfolder for each family.

Each file comes from a fixed commit of its repository, and is checked against its digest. A file that is there
already is only checked. The folder also gets a `best_known.csv`, which `schedport bench` looks for.
"""

import csv
import hashlib
import io
import shutil
import sys
from argparse import ArgumentParser
from functools import cache
from pathlib import Path
from urllib.parse import quote
from urllib.request import urlopen
from zipfile import BadZipFile, ZipFile

INSTANCES = Path(__file__).with_name("instances.csv")
GITHUB = "https://raw.githubusercontent.com"
COMMITS = {
    "MiniZinc/minizinc-benchmarks": "26bcd0a78433",
    "MiniZinc/mzn-challenge": "27eb2682ff70",
    "ScheduleOpt/optalcp-benchmarks": "adcef1576874",
    "ai-for-decision-making-tue/Job_Shop_Scheduling_Benchmark_Environments_and_Instances": "eabe16a2ed7f",
    "csplib/csplib": "2b13c5922cab",
    "xcsp3team/pycsp3-models": "38129a49e993",
}


@cache  # one archive may hold several instances
def download(address: str) -> bytes:
    with urlopen(address, timeout=60) as response:
        content: bytes = response.read()
    return content


def gather(row: dict[str, str], target: Path, mirror: str) -> str | None:
    """Put one instance in its place. Return what went wrong, if anything."""
    if target.exists():
        return None if is_expected(target.read_bytes(), row) else "a file with other content is there already"
    address = f"{mirror}/{row['repository']}/{COMMITS[row['repository']]}/{quote(row['path'])}"
    try:
        content = download(address)
        if row["member"]:
            content = ZipFile(io.BytesIO(content)).read(row["member"])
    except (OSError, BadZipFile, KeyError) as error:
        return f"{address}: {error}"
    if not is_expected(content, row):
        return f"{address} has other content than was measured"
    target.parent.mkdir(exist_ok=True)
    target.write_bytes(content)
    return None


def is_expected(content: bytes, row: dict[str, str]) -> bool:
    return hashlib.sha256(content).hexdigest().startswith(row["sha256"])


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--mirror", default=GITHUB, help="a URL that has OWNER/REPOSITORY/COMMIT/PATH below it"
    )
    args = parser.parse_args()
    with INSTANCES.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    args.folder.mkdir(parents=True, exist_ok=True)
    if not (args.folder / "best_known.csv").exists():
        shutil.copyfile(INSTANCES, args.folder / "best_known.csv")
    faults = 0
    for row in rows:
        target = args.folder / row["family"] / row["file"]
        if fault := gather(row, target, args.mirror.rstrip("/")):
            print(f"{target}: {fault}", file=sys.stderr)
            faults += 1
    print(f"{len(rows) - faults} of {len(rows)} instances are in {args.folder}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
