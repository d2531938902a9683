"""Reads ferrodrop's tables and frames, and draws shaded surfaces, for the figure scripts."""
import csv
import importlib.util
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

# Debian's packages belong to the system's Python, which may not be the first on the path.
SYSTEM_PYTHON = "/usr/bin/python3"
if importlib.util.find_spec("matplotlib") is None:
    if "FERRODROP_SECOND_PYTHON" not in os.environ and os.path.exists(SYSTEM_PYTHON):
        os.environ["FERRODROP_SECOND_PYTHON"] = "1"
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, "-B", *sys.argv])
    sys.exit("The figures need matplotlib (on Debian: apt-get install python3-matplotlib).")

np: Any = importlib.import_module("numpy")
importlib.import_module("matplotlib").use("Agg")
plt: Any = importlib.import_module("matplotlib.pyplot")
plt.rcParams.update({"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8,
                     "legend.frameon": False, "axes.spines.top": False,
                     "axes.spines.right": False, "figure.constrained_layout.use": True})

# Matplotlib has no annotations in the versions that Debian ships.
Array = Any
Axes = Any
Figure = Any
Table = dict[str, Array]

# The directions to the right, upward and towards the viewer, as rows.
FROM_ABOVE = np.eye(3)
FROM_THE_SIDE = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])
UPRIGHT = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
OBLIQUE = np.array([[1, 0, 0], [0, 0.5, 0.75**0.5], [0, -0.75**0.5, 0.5]])

colors: Any = importlib.import_module("matplotlib.colors")

# The middle tone of each of the first drops, in turn.
TONES = np.array([colors.to_rgb(tone) for tone in [
    "#c47834", "#3f7fbf", "#4e9f5a", "#b8465a", "#8a68b8", "#38a3a5", "#c9a92c", "#c46fae"]])
LEVELS = 64


@dataclass
class Surface:
    points: Array
    faces: Array
    # The id of the drop at each point.
    drops: Array


def shades(tone: Array) -> Array:
    """From shadow to highlight."""
    stops = [0.2 * tone**1.5, tone**1.5, tone**0.6, 1 - 0.15 * (1 - tone)]
    return colors.LinearSegmentedColormap.from_list("", stops)(np.linspace(0, 1, LEVELS))


def lineage_tones(events: Table) -> dict[int, Array]:
    """A merged drop has the mean tone of its parents. Pieces are lighter and darker than theirs."""
    tones: dict[int, Array] = {}
    for before, after in zip(events.get("before", []), events.get("after", [])):
        parents, children = ([int(float(word)) for word in str(ids).split()]
                             for ids in (before, after))
        mean = np.mean([tones.get(i, TONES[i % len(TONES)]) for i in parents], axis=0)
        for child, power in zip(children, [1.0] if len(children) == 1 else [0.75, 1.33]):
            tones[child] = mean**power
    return tones


def read_table(path: Path, may_be_empty: bool = False) -> Table:
    """The columns of a CSV file by name: numbers, or else words."""
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file))
    # A run that is still going may have left half a row.
    whole = [row for row in rows[1:] if len(row) == len(rows[0])]
    if not whole and not may_be_empty:
        raise ValueError(f"{path} has no rows")
    table = {}
    for name, cells in zip(rows[0], zip(*whole)):
        try:
            table[name] = np.array(cells, dtype=float)
        except ValueError:
            table[name] = np.array(cells)
    return table


def read_xml(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        raise ValueError(f"{path} is damaged: {error}") from error


def read_frames(path: Path) -> list[tuple[float, Path]]:
    """The times and files of a PVD list."""
    return [(float(entry.get("timestep", 0)), path.parent / entry.get("file", ""))
            for entry in read_xml(path).iter("DataSet")]


def read_surface(path: Path) -> Surface:
    root = read_xml(path)

    def triples(name: str, kind: type) -> Array:
        found = root.find(f".//DataArray[@Name='{name}'][@format='ascii']")
        if found is None or not found.text:
            raise ValueError(f"{path} has no {name} as text; is it a frame of ferrodrop?")
        return np.array(found.text.split(), dtype=kind).reshape(-1, 3)

    points = triples("Points", float)
    ids = root.findtext(".//DataArray[@Name='drop']")
    return Surface(points, triples("connectivity", int),
                   np.array(ids.split() if ids else [0] * len(points), dtype=float).astype(int))


def reach(surfaces: list[Surface], view: Array) -> Array:
    """The lower and the upper corner of a window that holds all these surfaces."""
    seen = np.vstack([surface.points for surface in surfaces]) @ view[:2].T
    margin = 0.04 * np.ptp(seen, axis=0).max()
    return np.array([seen.min(axis=0) - margin, seen.max(axis=0) + margin])


def draw_surface(axes: Axes, surface: Surface, view: Array, window: Array,
                 edges: bool = False, tones: dict[int, Array] | None = None) -> None:
    """Paints the faces that look at the viewer, from the back to the front."""
    points = surface.points @ view.T
    corners = points[surface.faces]
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = np.zeros_like(points)
    np.add.at(normals, surface.faces, facing[:, np.newaxis])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    lit = np.clip(normals @ np.array([-0.36, 0.48, 0.8]), 0, 1)
    order = np.argsort(corners[:, :, 2].sum(axis=1))
    front = surface.faces[order[facing[order, 2] > 0]]
    # One colour map holds the shades of all drops, one after the other.
    ids, places = np.unique(surface.drops, return_inverse=True)
    ramps = np.vstack([shades((tones or {}).get(i, TONES[i % len(TONES)])) for i in ids])
    axes.tripcolor(points[:, 0], points[:, 1], places + 0.08 + 0.62 * lit + 0.25 * lit**24,
                   triangles=front, shading="gouraud", cmap=colors.ListedColormap(ramps), vmin=0,
                   vmax=len(ids))
    if edges:
        axes.triplot(points[:, 0], points[:, 1], front, color="black", linewidth=0.25, alpha=0.5)
    axes.set(xlim=window[:, 0], ylim=window[:, 1], aspect="equal")
    axes.set_axis_off()


def draw_field(axes: Axes, direction: Array, length: float) -> None:
    """An arrow through the origin, along a unit vector of the picture's plane."""
    axes.annotate("", xy=length / 2 * direction, xytext=-length / 2 * direction,
                  arrowprops={"arrowstyle": "-|>", "color": "#10305c", "linewidth": 1.3})
