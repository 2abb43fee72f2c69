"""Time our XCSP3 reader against PyCSP3's parser, on job shops of 30,000 constraints.

Run `python benchmarks/reader.py`. Each reader gets a fresh process, whose imports are not timed. A figure is
the least CPU time of the repeats.
"""

import os
import random
import subprocess
import sys
import time
from argparse import ArgumentParser
from itertools import combinations, islice
from pathlib import Path
from tempfile import TemporaryDirectory

MACHINES = 20


def write_job_shop(path: Path, constraints: int, grouped: bool) -> None:
    """Write precedences within jobs, and then disjunctions on machines until the count is reached."""
    rng = random.Random(0)
    jobs = int((2 * constraints / MACHINES) ** 0.5) + 2
    length = {f"s[{j}][{m}]": rng.randint(1, 99) for j in range(jobs) for m in range(MACHINES)}
    steps = [(f"s[{j}][{m}]", f"s[{j}][{m + 1}]") for j in range(jobs) for m in range(MACHINES - 1)]
    pairs = (pair for m in range(MACHINES) for pair in combinations([f"s[{j}][{m}]" for j in range(jobs)], 2))
    templates = {
        "le(add({0},{1}),{2})": [(a, length[a], b) for a, b in steps],
        "or(le(add({0},{1}),{2}),le(add({2},{3}),{0}))": [
            (a, length[a], b, length[b]) for a, b in islice(pairs, constraints - len(steps))
        ],
    }
    lines = []
    for template, rows in templates.items():
        if grouped:
            lines.append(f"<group> <intension> {template.format('%0', '%1', '%2', '%3')} </intension>")
            lines += [*(f"<args> {' '.join(map(str, row))} </args>" for row in rows), "</group>"]
        else:
            lines += [f"<intension> {template.format(*row)} </intension>" for row in rows]
    variables = f'<array id="s" size="[{jobs}][{MACHINES}]"> 0..{sum(length.values())} </array>'
    head = f'<instance format="XCSP3" type="CSP">\n<variables> {variables} </variables>\n<constraints>'
    path.write_text("\n".join([head, *lines, "</constraints>\n</instance>\n"]))


def time_ours(path: Path) -> list[float]:
    """Return the seconds to read the file, and to evaluate every constraint once."""
    from schedport_xcsp.checker import holds
    from schedport_xcsp.reader import read_instance

    start = time.process_time()
    instance = read_instance(path)
    read = time.process_time()
    values = {name: 100 * position for position, name in enumerate(instance.variables)}
    assert all(holds(constraint, values) for constraint in instance.constraints)
    return [read - start, time.process_time() - read]


def time_pycsp3(path: Path) -> list[float]:
    """Return the seconds to parse, which leaves groups rolled up, and to also load each constraint."""
    sys.argv = sys.argv[:1]  # importing PyCSP3 parses the command line
    from pycsp3.parser.callbacks import Callbacks
    from pycsp3.parser.xparser import CallbackerXCSP3, ParserXCSP3

    idle = Callbacks()
    for switch in vars(idle):  # no printing, and no recognising of special forms
        setattr(idle, switch, False)
    start = time.process_time()
    parser = ParserXCSP3(str(path))
    parsed = time.process_time()
    CallbackerXCSP3(parser, idle).load_instance()
    return [parsed - start, time.process_time() - start]


READERS = {"ours": time_ours, "pycsp3": time_pycsp3}


def best_times(reader: str, path: Path, repeats: int) -> list[float]:
    command = [sys.executable, "-P", str(Path(__file__).resolve()), "--child", reader, str(path)]
    outputs = [subprocess.check_output(command, cwd=path.parent, text=True) for _ in range(repeats)]
    runs = [map(float, output.splitlines()[-1].split()) for output in outputs]
    return [min(column) for column in zip(*runs, strict=True)]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--constraints", type=int, default=30_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--child", nargs=2, metavar=("READER", "FILE"), help="time one reader on one file")
    args = parser.parse_args()
    if args.child:
        print(*READERS[args.child[0]](Path(args.child[1])), flush=True)
        os._exit(0)  # PyCSP3 would write a file at exit
    print("| Constraints | Our reader | PyCSP3, parse only | PyCSP3, parse and load | One check |")
    print("| --- | --- | --- | --- | --- |")
    with TemporaryDirectory() as folder:
        for layout in ("in groups", "one by one"):
            path = Path(folder, "instance.xml")
            write_job_shop(path, args.constraints, grouped=layout == "in groups")
            (ours, check), theirs = (best_times(reader, path, args.repeats) for reader in READERS)
            others = " | ".join(f"{seconds:.2f} s ({seconds / ours:.1f}x)" for seconds in theirs)
            print(f"| {args.constraints:,}, {layout} | {ours:.2f} s | {others} | {check:.3f} s |")


if __name__ == "__main__":
    main()
