#!/usr/bin/env python3
"""The time to an answer: whole runs of the driver with default settings, on one thread.

bench/answers.py [--only NAME]... [--limit SECONDS] FERRODROP [OTHER]... times each program in turn,
so that a build can be compared with another, such as that of an earlier release.
"""
import argparse
import csv
import resource
import signal
import subprocess
import tempfile
from pathlib import Path

from hard_runs import SETTINGS

EXAMPLES = Path(__file__).resolve().parents[1] / "examples/settings"
FIFTY = ["run", "--config", str(EXAMPLES / "fifty_drops.toml")]
LONG = "run --mu 10 --bm 20 --lambda 1 --t-end 80"
TURNING = "run --mu 10 --bm 15 --lambda 7.6 --field rotating --t-end 60 --every 60"
RUNS = {
    "long": f"{LONG} --every 80".split(),
    "long_frames": LONG.split(),
    "cones": "run --mu 30 --bm 4 --lambda 0.3 --axes 1 1 7 --t-end 150 --every 150".split(),
    "shear": "run --bm 0 --shear 0.35 --lambda 1 --t-end 100 --every 100".split(),
    **{f"viscous_{ratio}":
       f"run --mu 10 --bm 10 --lambda {ratio} --t-end {ratio} --every 1e9".split()
       for ratio in ("1e2", "1e4", "1e6")},
    "fast_field": f"{TURNING} --omega 10".split(),
    "spectral": f"{TURNING} --omega 0.1 --surface spectral".split(),
    "fifty": FIFTY,
    "fifty_viscous": [*FIFTY, "--lambda", "4"],
    "torn": ["run", "--config", str(EXAMPLES / "torn_drop.toml")],
    "turning_equilibrium": "equilibrium --mu 10 --bm 12 --lambda 7.6 --field rotating --omega 0.05 "
    "--tolerance 1e-4".split(),
    **{name: ["run", "--config", f"{name}.toml"] for name in SETTINGS},
}


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def measure(program: str, name: str, limit: float) -> tuple[float, dict[str, str]]:
    """The seconds of one run, and its last row. It is interrupted at the limit."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / f"{name}.toml").write_text(SETTINGS.get(name, ""))
        start = cpu_seconds()
        command = [str(Path(program).resolve()), *RUNS[name], "--threads", "1", "--out", "out"]
        with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as run:
            try:
                run.wait(limit)
            except subprocess.TimeoutExpired:
                run.send_signal(signal.SIGINT)
        table = Path(folder, "out", "series.csv" if RUNS[name][0] == "run" else "equilibrium.csv")
        rows = list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []
        return cpu_seconds() - start, rows[-1] if rows else {}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="+")
    parser.add_argument("--only", action="append", choices=list(RUNS))
    parser.add_argument("--limit", type=float, default=1200)
    given = parser.parse_args()
    for name in given.only or RUNS:
        first = 0.0
        for program in given.programs:
            seconds, row = measure(program, name, given.limit)
            first = first or seconds
            shape = " ".join(f"{key}={float(row[key]):.6g}" for key in ("t", "a", "b", "c", "lag")
                             if key in row)
            print(f"{name:19} {seconds:7.2f} s {seconds / first:5.1f} x "
                  f"{row.get('evaluations', ''):>6} solves  {shape}  {program}", flush=True)


if __name__ == "__main__":
    main()
