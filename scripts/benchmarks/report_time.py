"""The processor time and size of `raysca report`, imports included, on made-up studies of several sizes."""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from raysca.core.curve_points import curve_points
from raysca.files.code_version import CodeVersion
from raysca.store.manifest import CellInfo, Manifest, ProblemInfo
from raysca.store.tables import SCHEMAS, table_path

DIM, BUDGET = 30, 300_000
SIZES = ("2x3x10", "7x30x10", "7x30x100", "44x29x10")


def write_study(folder: Path, algorithms: int, functions: int, runs: int) -> None:
    """Errors that fall at random, at the curve points of a real run."""
    rng, counts = np.random.default_rng(0), curve_points(BUDGET, DIM)
    problems = [ProblemInfo(f"cec2017/f{n}", DIM, 100.0 * n, error_floor=1e-8) for n in range(1, functions + 1)]
    cells, tables = [], {"runs": [], "convergence": []}
    for number in range(algorithms):
        for problem in problems:
            protocol = {"method": "sca", "parameters": {}, "population": 30, "budget": BUDGET, "iterations": None}
            plain = {"seed": 1, "constraints": None, "islands": None, "users_algorithm": False}
            code = {"code": CodeVersion(), "problem_code": CodeVersion()}
            cells.append(CellInfo(f"method_{number}", problem.name, DIM, runs, "", **protocol, **plain, **code))
            pace = rng.uniform(0.02, 0.05 + 0.1 * number / algorithms)
            values = problem.optimum + 1e7 * np.exp(-rng.exponential(pace, (runs, len(counts))).cumsum(axis=1))
            run = np.arange(1, runs + 1)
            ends = {"run": run, "seed": run, "evaluations": BUDGET, "value": values[:, -1], "feasible": True}
            curves = {"run": run.repeat(len(counts)), "evaluations": np.tile(counts, runs), "value": values.ravel()}
            for name, own in (("runs", ends), ("convergence", curves)):
                columns = own | {
                    "algorithm": cells[-1].algorithm,
                    "problem": problem.name,
                    "dim": DIM,
                    "violation": 0.0,
                }
                given = [columns.get(column) for column in SCHEMAS[name].names]
                filled = [v if isinstance(v, np.ndarray) else pa.repeat(v, len(own["run"])) for v in given]
                tables[name].append(pa.table(filled, SCHEMAS[name].names).cast(SCHEMAS[name]))
    for name, parts in tables.items():
        pq.write_table(pa.concat_tables(parts), table_path(folder, name), compression="zstd")
    settings = {"constraints": {"tolerance": 0.0}}
    Manifest("", "benchmark", "", settings, {}, problems, cells, tables=list(tables)).write(folder)


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", default=SIZES, help="algorithms x functions x runs")
    print(f"{'size':>10} {'CPU s':>6} {'page MB':>8} {'all MB':>7}")
    for size in parser.parse_args(argv).sizes:
        with tempfile.TemporaryDirectory() as scratch:
            folder, out = Path(scratch), Path(scratch) / "out"
            write_study(folder, *map(int, size.split("x")))
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            command = [sys.executable, "-m", "raysca", "report", folder, "--out", out]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            total = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
            print(f"{size:>10} {seconds:6.1f} {(out / 'report.html').stat().st_size / 1e6:8.1f} {total / 1e6:7.1f}")


if __name__ == "__main__":
    main()
