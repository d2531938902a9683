#!/usr/bin/env python3
"""The time to an answer: whole runs of the driver with default settings, on one thread.

bench/answers.py [--only NAME]... FERRODROP [OTHER]... times each program in turn, so that a build
can be compared with another, such as that of an earlier release.
"""
import argparse
import csv
import resource
import subprocess
import tempfile
from pathlib import Path

FIFTY = Path(__file__).resolve().parents[1] / "examples/settings/fifty_drops.toml"
TURNING = "--mu 10 --bm 15 --lambda 7.6 --field rotating --t-end 60 --every 60"
RUNS = {
    "long": "--mu 10 --bm 20 --lambda 1 --t-end 80 --every 80".split(),
    "cones": "--mu 30 --bm 4 --lambda 0.3 --axes 1 1 7 --t-end 150 --every 150".split(),
    "shear": "--bm 0 --shear 0.35 --lambda 1 --t-end 100 --every 100".split(),
    **{f"viscous_{ratio}": f"--mu 10 --bm 10 --lambda {ratio} --t-end {ratio} --every 1e9".split()
       for ratio in ("1e2", "1e4", "1e6")},
    "fast_field": f"{TURNING} --omega 10".split(),
    "spectral": f"{TURNING} --omega 0.1 --surface spectral".split(),
    "fifty": ["--config", str(FIFTY)],
    "fifty_viscous": ["--config", str(FIFTY), "--lambda", "4"],
}


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def measure(program: str, options: list[str]) -> tuple[float, dict[str, str]]:
    """The seconds of one run, and its last row."""
    with tempfile.TemporaryDirectory() as folder:
        start = cpu_seconds()
        subprocess.run([program, "run", *options, "--threads", "1", "--out", folder],
                       stderr=subprocess.DEVNULL, check=False)
        with open(Path(folder) / "series.csv") as series:
            return cpu_seconds() - start, list(csv.DictReader(series))[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="+")
    parser.add_argument("--only", action="append", choices=list(RUNS))
    given = parser.parse_args()
    for name in given.only or RUNS:
        first = 0.0
        for program in given.programs:
            seconds, row = measure(program, RUNS[name])
            first = first or seconds
            shape = " ".join(f"{key}={float(row[key]):.6g}" for key in ("t", "a", "b", "c", "lag"))
            print(f"{name:14} {seconds:7.2f} s {seconds / first:5.1f} x {row['evaluations']:>6} "
                  f"solves  {shape}  {program}", flush=True)


if __name__ == "__main__":
    main()
