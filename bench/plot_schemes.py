#!/usr/bin/python3
"""Plots error against CPU time for the three schemes on one run.

Usage: plot_schemes.py build/bin/ferrodrop docs/figures/schemes.png

The drop (mu = 10, Bm = 10, lambda = 1) starts as a sphere in a field that turns at omega = 0.5, so
no scheme can use a symmetry. The error is the largest of any semi-axis at t = 4, 8, ..., 20.
"""

import csv
import importlib
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

CASE = "--mu 10 --bm 10 --lambda 1 --field rotating --omega 0.5 --t-end 20 --every 4 --threads 1"

# Semi-axes from an independent solver, good to 3e-9.
REFERENCE = [
    (1.275676385, 0.9370386147, 0.8365719169),
    (1.236910761, 0.9928233541, 0.8143114197),
    (1.244919619, 0.9939256871, 0.8081764086),
    (1.252388343, 0.9879530545, 0.8082130451),
    (1.245498612, 0.993651981, 0.8080229405),
]

# For each curve, the label and the options of each point.
CURVES = {
    "the paper's scheme": {
        f"{10 * 4**level + 2} nodes": f"--scheme paper --split 0 --level {level}"
        for level in (2, 3, 4)
    },
    "accurate triangles": {
        f"{10 * 4**level + 2} nodes": f"--split 0 --level {level} --tolerance {tolerance}"
        for level, tolerance in ((2, 1e-3), (3, 1e-4), (4, 1e-5))
    },
    "spectral": {
        f"tolerance 1e-{digits}": f"--surface spectral --degree 8 --level 1 --tolerance 1e-{digits}"
        for digits in (5, 6, 7)
    },
}


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(driver: str, options: str) -> tuple[float, float]:
    """The CPU seconds and the error of one run."""
    with tempfile.TemporaryDirectory() as folder:
        start = cpu_seconds()
        command = [driver, "run", *CASE.split(), *options.split(), "--out", folder]
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
        seconds = cpu_seconds() - start
        rows = list(csv.DictReader((Path(folder) / "series.csv").read_text().splitlines()))
    return seconds, max(
        abs(float(row[name]) - exact)
        for row, axes in zip(rows[1:], REFERENCE, strict=True)
        for name, exact in zip("abc", axes)
    )


def main(driver: str, picture: str) -> None:
    figure = importlib.import_module("matplotlib.figure").Figure((6.4, 4.4), layout="constrained")
    axes = figure.subplots()
    for (name, runs), marker in zip(CURVES.items(), "s^o"):
        points = {label: measure(driver, options) for label, options in runs.items()}
        (line,) = axes.loglog(*zip(*points.values()), marker=marker, label=name)
        for label, (seconds, error) in points.items():
            print(f"{name}, {label}: {seconds:.2f} s, error {error:.1e}", flush=True)
            axes.annotate(label, (seconds, error), (6, 3), textcoords="offset points",
                          fontsize=8, color=line.get_color())
    axes.set(xlabel="CPU seconds", ylabel="largest error of a semi-axis")
    axes.margins(x=0.22)
    axes.grid(alpha=0.3)
    axes.legend(loc=(0.66, 0.2))
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
