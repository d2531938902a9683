"""Draws shaded surfaces."""
import importlib
from typing import Any

from .files import Array, Shape, Table, np

plt: Any = importlib.import_module("matplotlib.pyplot")
colors: Any = importlib.import_module("matplotlib.colors")
collections: Any = importlib.import_module("matplotlib.collections")
tri: Any = importlib.import_module("matplotlib.tri")
Axes = Any
Figure = Any

STYLE = {"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "legend.frameon": False,
         "axes.spines.top": False, "axes.spines.right": False,
         "figure.constrained_layout.use": True}

# The directions to the right, upward and towards the viewer, as rows.
FROM_ABOVE = np.eye(3)
FROM_THE_SIDE = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])
OBLIQUE = np.array([[1, 0, 0], [0, 0.5, 0.75**0.5], [0, -0.75**0.5, 0.5]])

# The middle tone of each of the first drops, in turn.
TONES = np.array([colors.to_rgb(tone) for tone in [
    "#c47834", "#3f7fbf", "#4e9f5a", "#b8465a", "#8a68b8", "#38a3a5", "#c9a92c", "#c46fae"]])


def shaded(tones: Array, light: Array) -> Array:
    """The colour of each vertex, from shadow at 0 to highlight at 1."""
    stops = [0.2 * tones**1.5, tones**1.5, tones**0.6, 1 - 0.15 * (1 - tones)]
    return sum(np.clip(1 - abs(3 * light - k), 0, 1)[:, np.newaxis] * stop
               for k, stop in enumerate(stops))


def tone_of(drop: float, lineage: dict[int, Array]) -> Array:
    return lineage.get(int(drop), TONES[int(drop) % len(TONES)])


def lineage_tones(events: Table) -> dict[int, Array]:
    """A merged drop has the mean tone of its parents. Pieces are lighter and darker than theirs."""
    tones: dict[int, Array] = {}
    for before, after in zip(events["before"], events["after"]):
        children = after[after >= 0]
        mean = np.mean([tone_of(i, tones) for i in before[before >= 0]], axis=0)
        for child, power in zip(children, [1.0] if len(children) == 1 else [0.75, 1.33]):
            tones[child] = mean**power
    return tones


def drop_tones(shape: Shape, lineage: dict[int, Array]) -> Array:
    """That of its drop, for each vertex."""
    ids, places = np.unique(shape.drops, return_inverse=True)
    return np.array([tone_of(i, lineage) for i in ids])[places]


def reach(shapes: list[Shape], view: Array) -> Array:
    """The lower and the upper corner of a window that holds all these shapes."""
    seen = np.vstack([shape.vertices for shape in shapes]) @ view[:2].T
    margin = 0.04 * np.ptp(seen, axis=0).max()
    return np.array([seen.min(axis=0) - margin, seen.max(axis=0) + margin])


def ceiling_lines(shape: Shape) -> list[list[int]]:
    """The contact lines on top of the shape, each as its vertices."""
    level = shape.vertices[:, 2] == shape.vertices[:, 2].max()
    sides = np.stack([shape.faces, np.roll(shape.faces, -1, axis=1)], axis=2).reshape(-1, 2)
    on_top = {(a, b) for a, b in sides[level[sides].all(axis=1)].tolist()}
    following = {a: b for a, b in sorted(on_top) if (b, a) not in on_top}
    lines = []
    while following:
        lines.append([next(iter(following))])
        while lines[-1][-1] in following:
            lines[-1].append(following.pop(lines[-1][-1]))
    return lines


def draw_surface(axes: Axes, shape: Shape, view: Array, window: Array, edges: bool = False,
                 tones: Array = None) -> None:
    """Paints the faces that look at the viewer, from the back to the front."""
    points = shape.vertices @ view.T
    corners = points[shape.faces]
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = np.zeros_like(points)
    np.add.at(normals, shape.faces, facing[:, np.newaxis])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    lit = np.clip(normals @ np.array([-0.36, 0.48, 0.8]), 0, 1)
    order = np.argsort(corners[:, :, 2].sum(axis=1))
    front = tri.Triangulation(points[:, 0], points[:, 1], shape.faces[order[facing[order, 2] > 0]])
    paint = shaded(drop_tones(shape, {}) if tones is None else tones,
                   0.08 + 0.62 * lit + 0.25 * lit**24)
    axes.add_collection(collections.TriMesh(front, facecolors=np.clip(paint, 0, 1)), autolim=False)
    for line in ceiling_lines(shape) if (view == FROM_ABOVE).all() else []:
        x, y = points[line, :2].T
        # A line around a dry hole runs the other way.
        is_hole = x[:-1] @ y[1:] > y[:-1] @ x[1:]
        axes.fill(x, y, color="white" if is_hole else np.clip(paint[line].mean(axis=0), 0, 1)**0.6,
                  linewidth=0, zorder=2 + is_hole)
    if edges:
        axes.triplot(front, color="black", linewidth=0.25, alpha=0.5)
    axes.set(xlim=window[:, 0], ylim=window[:, 1], aspect="equal")
    axes.set_axis_off()


def draw_field(axes: Axes, direction: Array, length: float) -> None:
    """An arrow through the origin, along a unit vector of the picture's plane."""
    axes.annotate("", xy=length / 2 * direction, xytext=-length / 2 * direction,
                  arrowprops={"arrowstyle": "-|>", "color": "#10305c", "linewidth": 1.3})
