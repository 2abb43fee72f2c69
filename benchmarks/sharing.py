"""Measure each kind of sharing: the same portfolio with only that kind, against none."""

from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from versus import ours, row


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="each in a folder that has its family's name")
    parser.add_argument("--solvers", required=True)
    parser.add_argument("--kinds", default="live,restart")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--cores", type=int, default=2)
    args = parser.parse_args()
    columns = {"none": [], **{kind: [kind] for kind in args.kinds.split(",")}}
    row("Instance", *columns)
    row("---", *("---:" for _ in columns))
    with TemporaryDirectory() as folder:
        config = Path(folder) / "sharing.toml"
        for file in args.files:
            cells = []
            for sharing in columns.values():
                config.write_text(f"sharing = {sharing}")
                run = ours(
                    file, args.time_limit, args.cores, ["--config", str(config), "--solvers", args.solvers]
                )
                cells.append(
                    f"{run.objective}" + f", proved in {run.wall_seconds:.1f} s" * (run.status == "OPTIMUM")
                )
            row(file.name, *cells)


if __name__ == "__main__":
    main()
