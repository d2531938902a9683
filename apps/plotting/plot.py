#!/usr/bin/env python3
"""Draws DIR/summary.png from the results of `ferrodrop run` or `ferrodrop equilibrium`."""
import argparse
import sys
from pathlib import Path

import drawing
from drawing import Array, Axes, Surface, Table, np, plt


class Results:
    """A folder of results, and the views that suit its field."""

    def __init__(self, folder: Path) -> None:
        listing = folder / "shapes.pvd"
        self.folder = folder
        self.frames = drawing.read_frames(listing) if listing.is_file() else []
        if not self.frames:
            raise ValueError(f"{folder} holds no frames; name the folder that was given to --out")
        self.settings: dict[str, str] = {}
        files = [folder / name for name in ("dimensionless.toml", "settings.toml")]
        for file in [file for file in files if file.is_file()][:1]:
            for line in file.read_text(encoding="utf-8").splitlines():
                # Tables describe single drops and added fields, not the whole run.
                if line.startswith("[") and not line.startswith("[run]"):
                    break
                name, _, value = line.partition("#")[0].partition("=")
                self.settings[name.strip()] = value.strip(" \t\"'")
        self.field = self.settings.get("field", "constant")
        # The frames of equilibria are numbered by their row, and all have the field of t = 0.
        self.steady = (folder / "equilibrium.csv").is_file()
        turning = self.field in ("rotating", "averaged")
        self.views = [drawing.FROM_ABOVE, drawing.OBLIQUE] if turning else [drawing.FROM_THE_SIDE]
        self.magnetic = float(self.settings.get("bm", 0)) > 0
        if "shear" in self.settings and not self.magnetic:
            self.views = [drawing.FROM_ABOVE]
        self.walls = [float(self.settings[name]) for name in ("floor", "ceiling")
                      if name in self.settings]
        if self.walls:
            self.views = [drawing.FROM_ABOVE] * turning + [drawing.UPRIGHT]
        events = folder / "events.csv"
        self.tones = drawing.lineage_tones(
            drawing.read_table(events, may_be_empty=True) if events.is_file() else {})

    def title(self) -> str:
        symbols = {"mu": "μ", "bm": "Bm", "lambda": "λ", "omega": "ω", "shear": "shear Ca",
                   "extension": "extensional Ca", "couette": "Couette Ca", "gravity": "Bo"}
        if not self.magnetic:
            del symbols["mu"], symbols["bm"]
        values = [f"{symbol} = {float(self.settings[name]):.4g}" for name, symbol in symbols.items()
                  if name in self.settings and (name != "omega" or self.field == "rotating")]
        uniform = self.magnetic and self.field != "none"
        return ", ".join(values + [f"{self.field} field"] * uniform)

    def table(self, name: str) -> Table:
        return drawing.read_table(self.folder / name) if (self.folder / name).is_file() else {}

    def window(self, surfaces: list[Surface], view: Array) -> Array:
        """It shows the walls too, where they are seen from the side."""
        corners = drawing.reach(surfaces, view)
        margin = 0.04 * np.ptp(corners, axis=0).max()
        for z in self.walls if view is drawing.UPRIGHT else []:
            corners[:, 1] = min(corners[0, 1], z - margin), max(corners[1, 1], z + margin)
        return corners

    def draw_view(self, axes: Axes, surface: Surface, view: Array, window: Array) -> None:
        drawing.draw_surface(axes, surface, view, window, tones=self.tones)
        for z in self.walls if view is drawing.UPRIGHT else []:
            beyond = window[int(z > surface.points[0, 2]), 1]
            axes.axhspan(z, beyond, color="#b9cbd6", linewidth=0)

    def draw(self, axes: Axes, time: float, surface: Surface, window: Array) -> None:
        """The first view, with the direction of the field."""
        self.draw_view(axes, surface, self.views[0], window)
        if self.field in ("constant", "rotating") and self.magnetic and not (
                surface.drops.any() or self.walls):
            angle = 0.0 if self.steady else time * float(self.settings.get("omega", 0))
            drawing.draw_field(axes, np.array([np.cos(angle), np.sin(angle)]), 1.0)
        if len(self.frames) > 1:
            axes.set_title(f"row {time:.0f}" if self.steady else f"t = {time:.4g}")

    def spread(self, count: int) -> list[tuple[float, Surface]]:
        """At most so many frames, from the first to the last."""
        chosen = np.unique(np.linspace(0, len(self.frames) - 1, count).round().astype(int))
        return [(self.frames[i][0], drawing.read_surface(self.frames[i][1])) for i in chosen]


def draw_series(panels: list[Axes], series: Table, turning: bool) -> None:
    t = series["t"]
    for name in "abc":
        panels[0].plot(t, series[name], "--" if name == "c" else "-", label=name)
    panels[0].set_ylabel("semi-axes")
    if turning:
        # A sphere has no long axis, and so no lag.
        long = series["a"] > series["b"] * (1 + 1e-6)
        panels[1].plot(t[long], np.degrees(series["lag"][long]), ".", markersize=3)
        panels[1].set_ylabel("lag behind the field (degrees)")
    else:
        panels[1].plot(t, series["energy"])
        panels[1].set_ylabel("energy")
    panels[2].plot(t, series["max_curvature"])
    panels[2].set_ylabel("largest mean curvature")
    rounded = t[series.get("cutoff", 0 * t) > 0]
    for panel in panels:
        panel.set_xlabel("t")
        if rounded.size:
            panel.axvspan(rounded[0], t[-1], color="0.92", zorder=0, label="tips at the cut-off")
    panels[0].legend()


def summary(results: Results) -> Path:
    shown = results.spread(5)
    surfaces = [surface for _, surface in shown]
    windows = [results.window(surfaces, view) for view in results.views]
    sizes = np.ptp(windows, axis=1)
    # Long shapes stand below each other.
    lines = len(shown) if sizes[0, 0] > 2.5 * sizes[0, 1] else 1
    columns = len(shown) // lines
    heights = [lines * (min(2.2 / lines**0.5, 10 / columns * h / w) + 0.3) for w, h in sizes]
    series, modes = results.table("series.csv"), results.table("modes.csv")
    heights += [2.7] if series or modes else []
    figure = plt.figure(figsize=(10 if series else 6, sum(heights) + 0.3))
    figure.suptitle(results.title())
    rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    for k, (view, window) in enumerate(zip(results.views, windows)):
        panels = rows[k].subplots(lines, columns, squeeze=False).flat
        for axes, (time, surface) in zip(panels, shown):
            if k == 0:
                results.draw(axes, time, surface, window)
            else:
                results.draw_view(axes, surface, view, window)
    if series:
        draw_series(rows[-1].subplots(1, 3), series, results.field == "rotating")
    elif modes:
        axes = rows[-1].subplots()
        axes.axhline(0, color="0.6", linewidth=0.8)
        # The modes of a turning shape have no n.
        name = "frequency" if results.field == "rotating" else "n"
        axes.plot(modes[name], modes["beta"], "o")
        axes.set(xlabel=f"mode {name}", ylabel="growth rate β")
        if name == "n":
            axes.set_xticks(modes["n"])
    path = results.folder / "summary.png"
    figure.savefig(path, dpi=110)
    return path


def animation(results: Results) -> Path:
    from matplotlib.animation import PillowWriter

    shown = results.spread(200)
    window = results.window([surface for _, surface in shown], results.views[0])
    figure, axes = plt.subplots(figsize=(5, 4))
    path = results.folder / "animation.gif"
    writer = PillowWriter(fps=15)
    with writer.saving(figure, str(path), dpi=90):
        for time, surface in shown:
            axes.clear()
            results.draw(axes, time, surface, window)
            writer.grab_frame()
            # The layout of the first frame holds for all, so that the picture does not shake.
            figure.set_layout_engine("none")
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder of the results")
    parser.add_argument("--animate", action="store_true", help="also draw DIR/animation.gif")
    arguments = parser.parse_args()
    try:
        results = Results(arguments.folder)
        print(summary(results))
        if arguments.animate:
            print(animation(results))
    except KeyError as column:
        print(f"plot.py: a table in {arguments.folder} lacks the column {column}", file=sys.stderr)
        return 2
    except (OSError, ValueError) as error:
        print(f"plot.py: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
