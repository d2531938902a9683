#!/usr/bin/env python3
"""Draws DIR/NAME.png from the results of the paper's example NAME, in a folder of that name."""
import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parent.parent / "apps" / "python" / "ferrodrop"))
import plotting.scripts  # noqa: E402, F401
from plotting import drawing, files  # noqa: E402
from plotting.drawing import Axes, Figure, plt  # noqa: E402
from plotting.files import Table, np  # noqa: E402

plt.rcParams.update(drawing.STYLE)
THEORY: dict[str, Any] = {"color": "black", "linewidth": 0.8, "zorder": 3}


def groups(table: Table, column: str) -> Iterator[tuple[Any, Table]]:
    """The rows for each value of a column, in the order in which the values appear."""
    for value in dict.fromkeys(table[column]):
        yield value, {name: cells[table[column] == value] for name, cells in table.items()}


def read(folder: Path, name: str) -> Table:
    return files.read_table(folder / f"{name}.csv")


def panels(count: int) -> tuple[Figure, list[Axes]]:
    figure, axes = plt.subplots(1, count, figsize=(3.3 * count + 0.8, 3), squeeze=False)
    return figure, list(axes[0])


def draw_frames(row: list[Axes], listing: Path, view: files.Array, edges: bool = False) -> None:
    frames = files.read_frames(listing)
    surfaces = [files.read_shape(file) for _, file in frames]
    for axes, (time, _), surface in zip(row, frames, surfaces):
        drawing.draw_surface(axes, surface, view, drawing.reach(surfaces, view), edges)
        axes.set_title(f"t = {time:g}")


def node_addition(folder: Path) -> Figure:
    figure, (error, nodes) = panels(2)
    for scheme, runs in groups(read(folder, "errors"), "scheme"):
        for k, (split, run) in enumerate(groups(runs, "split")):
            style = f"C{k}" + ("--" if scheme == "paper" else "-")
            error.semilogy(run["t"][1:], abs(run["error"][1:]), style)
            nodes.plot(run["t"], run["nodes"], style, label=f"{scheme}, ε = {split:g}")
    error.set(xlabel="t", ylabel="relative error of a/b")
    nodes.set(xlabel="t", ylabel="nodes")
    figure.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def relaxation(folder: Path) -> Figure:
    figure, (time, error) = panels(2)
    data = read(folder, "times")
    x = np.geomspace(data["lambda"].min(), data["lambda"].max(), 100)
    time.loglog(x, (19 * x + 16) * (2 * x + 3) / (40 * (x + 1)), label="theory", **THEORY)
    for name, marker in ("triangles", "o"), ("spectral", "+"):
        time.loglog(data["lambda"], data[name], marker, label=name)
        error.loglog(data["lambda"], abs(data[name] / data["theory"] - 1), marker)
    time.set(xlabel="λ", ylabel="τ")
    error.set(xlabel="λ", ylabel="relative difference")
    time.legend()
    return figure


def hysteresis(folder: Path) -> Figure:
    figure, both = panels(2)
    theory = dict(groups(read(folder, "spheroid"), "mu"))
    for axes, (mu, branch) in zip(both, groups(read(folder, "branches"), "mu")):
        axes.plot(theory[mu]["bm"], theory[mu]["aspect"], label="spheroid", **THEORY)
        for name, rows, style in (("stable", branch["stable"] > branch["conical"], "C0o"),
                                  ("stable, conical", branch["stable"] * branch["conical"], "C2^"),
                                  ("unstable", 1 - branch["stable"], "C3x")):
            axes.plot(branch["bm"][rows > 0], branch["aspect"][rows > 0], style, markersize=3.5,
                      label=name)
        axes.set(xlabel="Bm", ylabel="a/b", title=f"μ = {mu:g}")
    loop = read(folder, "loop")
    both[1].plot(loop["bm"], loop["aspect"], "C1-", linewidth=0.9, label="field raised, lowered")
    both[0].set(xlim=(0, 21), ylim=(1, 10))
    both[1].set(xlim=(2, 4.2), ylim=(1, 11))
    both[1].legend(loc="upper left")
    return figure


def bottleneck(folder: Path) -> Figure:
    figure, (jumps, passages, times) = panels(3)
    for h, run in groups(read(folder, "jumps"), "h"):
        jumps.plot(run["t"], run["aspect"], label=f"h = {h:g}")
    for h, run in groups(read(folder, "passages"), "h"):
        passages.plot(run["t"], run["aspect"], ".", markersize=3, label=f"h = {h:g}")
        passages.plot(run["t"], run["tangent"], **THEORY)
    fits = read(folder, "fits")
    exponent = read(folder, "constants")["ours"][0]
    times.loglog(fits["h"], fits["tau"], "o", label=f"fits, slope {exponent:.3f}")
    times.loglog(fits["h"], fits["virial_tau"], label="virial model", **THEORY)
    jumps.set(xlabel="t", ylabel="length over width", title="from a spheroid")
    passages.set(xlabel="t", title="from the fold, with tangent fits")
    times.set(xlabel="h", ylabel="τ")
    for axes in jumps, passages, times:
        axes.legend()
    return figure


def conical_tips(folder: Path) -> Figure:
    figure = plt.figure(figsize=(10, 4.3))
    top, bottom = figure.subfigures(2, height_ratios=[1, 2.8])
    draw_frames(top.subplots(1, 4), folder / "cone.pvd", drawing.FROM_THE_SIDE)
    aspect, curvature, outlines = bottom.subplots(1, 3)
    for surface, run in groups(read(folder, "cone"), "surface"):
        style = {"label": surface, **(THEORY if surface == "axisymmetric" else {})}
        aspect.plot(run["t"], run["aspect"], **style)
        curvature.semilogy(run["t"], run["curvature"], **style)
    for axes, name in (aspect, "a/b"), (curvature, "tip curvature"):
        axes.axvline(67.94, color="0.6", linestyle=":", label="singularity")
        axes.set(xlabel="t", ylabel=name)
    for mu, side in groups(read(folder, "outlines"), "mu"):
        outlines.plot(side["z"], side["r"], linewidth=1, label=f"μ = {mu:g}")
    angle = np.linspace(0, np.pi / 2, 200)
    outlines.plot(3 * np.cos(angle), np.sin(angle) / 3**0.5, "--", label="spheroid", **THEORY)
    outlines.set(xlabel="z", ylabel="r", xlim=(1.5, 3.05), ylim=(0, 0.55))
    aspect.legend()
    outlines.legend(loc="lower left")
    return figure


def stepwise_field(folder: Path) -> Figure:
    figure, axes = plt.subplots(figsize=(6, 3))
    data = read(folder, "elongation")
    for k, (gamma, run) in enumerate(groups(data, "gamma")):
        axes.plot(run["t"], run["aspect"], linewidth=2.5, label=f"γ = {gamma * 1e6:g} µN/m")
        axes.plot(run["t"], run["model"], label=None if k else "spheroidal model", **THEORY)
    for field, step in groups(data, "H"):
        start = step["t"].min() - data["t"][0]
        axes.axvline(start, color="0.6", linestyle=":")
        axes.text(start, 1.01, f" {field:g} A/m", transform=axes.get_xaxis_transform())
    axes.set(xlabel="t (s)", ylabel="length over width")
    axes.legend(loc="upper left", frameon=True, framealpha=1)
    return figure


def phase_diagram(folder: Path) -> Figure:
    series, spins = read(folder, "axes"), read(folder, "spin")
    bonds = sorted(set(series["bm"]), reverse=True)
    omegas = sorted(set(series["omega"]), key=lambda omega: float(omega or np.inf))
    figure = plt.figure(figsize=(9, 1.25 * len(bonds) + 3.2))
    top, bottom = figure.subfigures(2, height_ratios=[1.25 * len(bonds) + 0.6, 2.6])
    grid = top.subplots(len(bonds), len(omegas), sharex=True, sharey="row", squeeze=False)
    for bond, row in groups(series, "bm"):
        ends = dict(groups(dict(groups(spins, "bm"))[bond], "omega"))
        for omega, run in groups(row, "omega"):
            axes = grid[bonds.index(bond), omegas.index(omega)]
            for name in "abc":
                axes.plot(run["t"], run[name], "--" if name == "c" else "-", label=name)
            if omega:
                axes.text(0.98, 0.62, f"$ω_s$/ω = {ends[omega]['spin'][0]:.2g}", ha="right",
                          transform=axes.transAxes, fontsize=8)
            else:
                for name in "oblate_a", "oblate_c":
                    axes.axhline(next(iter(ends.values()))[name][0], **THEORY)
        grid[bonds.index(bond), 0].set_ylabel(f"Bm = {bond:g}")
    for k, omega in enumerate(omegas):
        grid[0, k].set_title(f"ω = {omega:g}" if omega else "ω = ∞, and the best spheroid")
        grid[-1, k].set_xlabel("t")
    grid[0, -1].legend(loc="center right", ncol=3, columnspacing=0.6, handlelength=1.2)

    fits = read(folder, "s_shape")
    shapes = bottom.subplots(1, len(fits["t"]), squeeze=False)[0]
    draw_frames(shapes, folder / "s_shape.pvd", drawing.FROM_ABOVE)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    for axes, (_, fit) in zip(shapes, groups(fits, "t")):
        rim = (fit["a"] * circle.real + 1j * fit["b"] * circle.imag) * np.exp(1j * fit["angle"])
        axes.plot(rim.real, rim.imag, clip_on=False, **THEORY)
        angle = fit["field_angle"][0]
        drawing.draw_field(axes, np.array([np.cos(angle), np.sin(angle)]), 3)
    return figure


def small_deformation(folder: Path) -> Figure:
    figure, (axes, lag) = panels(2)
    runs = dict(groups(read(folder, "axes"), "surface"))
    for (surface, run), marker in zip(runs.items(), ("C0o", "C1+")):
        for name in "abc":
            axes.plot(run["t"][::4], run[name][::4], marker, markersize=4)
        lag.plot(run["t"][1::3], run["lag"][1::3], marker, markersize=4, label=surface)
    run = runs["spectral"]
    for name in "abc":
        axes.plot(run["t"], run[f"ode_{name}"], **THEORY)
    lag.plot(run["t"], run["ode_lag"], label="theory", **THEORY)
    axes.set(xlabel="t", ylabel="semi-axes")
    lag.set(xlabel="t", ylabel="lag β")
    lag.legend()
    return figure


def back_and_forth(folder: Path) -> Figure:
    figure, (angle, aspect) = panels(2)
    for k, (omega, run) in enumerate(groups(read(folder, "angles"), "omega")):
        angle.plot(run["t"], run["angle"], f"C{k}", label=f"ω = {omega:g}")
        # The rod's angle obeys dθ/dt = ω_c sin 2(ωt − θ), with this solution from θ = 0.
        rod, t = run["rod_omega"][0], run["t"]
        beat = np.sqrt(complex(omega**2 - rod**2))
        sine = (t * np.sinc(beat * t / np.pi)).real
        behind = np.unwrap(np.arctan2(omega * sine, np.cos(beat * t).real + rod * sine))
        angle.plot(t, omega * t - behind, f"C{k}:", linewidth=1)
        aspect.plot(run["t"], run["aspect"], f"C{k}")
    angle.set(xlabel="t", ylabel="angle of the long axis", title="dotted: a rigid spheroid")
    aspect.set(xlabel="t", ylabel="a/b")
    angle.legend()
    return figure


def starfish(folder: Path) -> Figure:
    runs = {name: read(folder, name) for name in ("fingers", "competition")}
    figure = plt.figure(figsize=(10, 3 + 1.9 * len(runs)))
    rows = figure.subfigures(1 + len(runs), height_ratios=[3] + [1.9] * len(runs))
    rates, critical, shape = rows[0].subplots(1, 3, width_ratios=[3, 1.6, 2.4])
    for n, mode in groups(read(folder, "rates"), "n"):
        rates.plot(mode["bm"], mode["beta"], f"C{n - 2:.0f}", linewidth=1, label=f"n = {n:g}")
    for n, mode in groups(read(folder, "ripples"), "n"):
        rates.plot(mode["bm"], mode["beta"], f"C{n - 2:.0f}o", markersize=3)
    rates.axhline(0, **THEORY)
    rates.set(xlabel="Bm", ylabel="$β_n$", title="lines: linear stability; dots: triangles")
    rates.legend()
    thresholds = read(folder, "thresholds")
    onsets = dict(groups(thresholds, "kind"))["onset"]
    critical.plot(onsets["n"], onsets["bm"], "o")
    critical.set(xlabel="n", ylabel="critical Bm", xticks=range(2, 7))
    theory, found = read(folder, "ellipsoids"), read(folder, "elongated")
    shape.plot(theory["bm"], theory["b_over_a"], label="best ellipsoid", **THEORY)
    shape.plot(found["bm"], found["b_over_a"], "o", markersize=4, label="equilibria")
    shape.vlines(thresholds["bm"][thresholds["n"] == 2], 0, 1, "C3", ":", label="$β_2$ = 0")
    shape.set(xlabel="Bm", ylabel="b/a")
    shape.legend(loc="upper center")
    for row, (name, run) in zip(rows[1:], runs.items()):
        *frames, modes = row.subplots(1, 5, width_ratios=[1, 1, 1, 1, 1.7])
        draw_frames(frames, folder / f"{name}.pvd", drawing.FROM_ABOVE)
        for n, mode in groups(run, "n"):
            modes.semilogy(mode["t"], mode["amplitude"], linewidth=1, label=f"n = {n:g}")
        modes.set(xlabel="t", ylabel="amplitude", title=f"Bm = {run['bm'][0]:g}", ylim=(1e-4, 1))
        modes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.1)
    return figure


FIGURES = {draw.__name__: draw for draw in (
    node_addition, relaxation, hysteresis, bottleneck, conical_tips, stepwise_field, phase_diagram,
    small_deformation, back_and_forth, starfish)}


def save(figure: Figure, path: Path) -> None:
    """With a palette, the file is a third of the size."""
    from PIL import Image

    figure.savefig(path, dpi=100, bbox_inches="tight")
    Image.open(path).convert("RGB").quantize(128, Image.MAXCOVERAGE, 1).save(path, optimize=True)
    plt.close(figure)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="DIR")
    for folder in parser.parse_args().folders:
        name = folder.resolve().name
        if name not in FIGURES:
            parser.error(f"{folder} is not named after one of: {', '.join(FIGURES)}")
        try:
            save(FIGURES[name](folder), folder / f"{name}.png")
        except (OSError, KeyError, ValueError) as error:
            print(f"No figure: it needs every part of {name} ({error})", file=sys.stderr)
            return 1
        print(folder / f"{name}.png")
    return 0


if __name__ == "__main__":
    sys.exit(main())
