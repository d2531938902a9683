"""The summary and the animation of a run, an equilibrium or a sweep."""
import importlib
from collections.abc import Callable
from typing import Any

from . import crowds, curves, drawing
from .drawing import Axes, Figure, plt
from .files import Folder, Shape, np
from .scene import Scene

Painter = Callable[[list[Axes], Folder, Scene], None]


def curves_for(folder: Folder, scene: Scene) -> tuple[Painter | None, int]:
    """What the results were for, and its number of panels."""
    if folder.cases:
        return (curves.draw_sweep, 3) if folder.varied else (None, 0)
    if "n1" in folder.series and scene.is_run:
        return curves.draw_emulsion, 3
    if scene.is_run:
        return crowds.draw_crowd if scene.is_crowd else curves.draw_drop, 3
    if folder.varied:
        return curves.draw_branch, 1 + ("modes" in folder.tables)
    if "modes" in folder.tables:
        return lambda panels, *_: curves.draw_modes(panels[0], folder.tables["modes"]), 1
    return None, 0


def summary(folder: Folder, view: str | None = None) -> Figure:
    scene = Scene(folder, 5, view)
    windows = [scene.window(view) for view in scene.views]
    sizes = np.ptp(windows, axis=1)
    # Long shapes stand below each other.
    lines = len(scene.shapes) if sizes[0, 0] > 2.5 * sizes[0, 1] else 1
    columns = len(scene.shapes) // lines
    heights = [lines * (min(2.2 / lines**0.5, 10 / columns * h / w) + 0.3) for w, h in sizes]
    painter, count = curves_for(folder, scene)
    heights += [2.7] if painter else []
    with plt.rc_context(drawing.STYLE):
        width = 10 if count > 1 or columns > 1 else 6
        figure = plt.figure(figsize=(width, sum(heights) + 0.3), dpi=110)
        figure.suptitle(scene.title())
        rows = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        for row, seen, window in zip(rows, scene.views, windows):
            panels = row.subplots(lines, columns, squeeze=False)
            for axes, shape in zip(panels.flat, scene.shapes):
                scene.draw(axes, shape, seen, window)
            if scene.carried and row is rows[0]:
                row.colorbar(scene.scale, ax=panels, label=scene.carried, shrink=0.8, pad=0.02)
        if painter:
            painter(rows[-1].subplots(1, count, squeeze=False)[0], folder, scene)
    return figure


def animation(folder: Folder, view: str | None = None) -> Any:
    """A FuncAnimation, which a notebook plays."""
    scene = Scene(folder, 200, view)
    window = scene.window(scene.views[0])
    figure = plt.figure(figsize=(5, 4), dpi=90)
    axes = figure.add_axes((0.02, 0.02, 0.96, 0.9))
    plt.close(figure)

    def draw(shape: Shape) -> None:
        axes.clear()
        with plt.rc_context(drawing.STYLE):
            scene.draw(axes, shape, scene.views[0], window)

    film = importlib.import_module("matplotlib.animation").FuncAnimation(
        figure, draw, scene.shapes, interval=1000 / 15)
    film._repr_html_ = film.to_jshtml
    return film
