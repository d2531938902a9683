"""The curves of several drops: their paths, their events and their order."""
from . import drawing, views
from .curves import mark_times
from .drawing import Axes
from .files import Array, Folder, Table, np
from .scene import Scene

MARKERS = {"split": "x", "merge": "+", "tear": "*", "wet": "v", "detach": "^"}


def places_of(table: Table) -> Array:
    return np.column_stack([table[axis] for axis in "xyz"])


def bonds(places: Array) -> Array:
    """Unit vectors from each drop to those within 1.3 times the distance of its nearest."""
    found = []
    for place in places:
        offsets = places - place
        lengths = np.linalg.norm(offsets, axis=1)
        near = (lengths > 0) & (lengths < 1.3 * lengths[lengths > 0].min(initial=np.inf))
        found.append(offsets[near] / lengths[near, np.newaxis])
    return np.vstack(found)


def order(places: Array, plane: Array | None, axis: Array) -> float:
    """It is 1 for a hexagonal lattice in the plane, or without one for chains along the axis."""
    towards = bonds(places)
    if not len(towards):
        return float("nan")
    if plane is None:
        return float(np.mean(1.5 * (towards @ axis)**2 - 0.5))
    return float(abs(np.mean(np.exp(6j * np.arctan2(towards @ plane[1], towards @ plane[0])))))


def draw_paths(panel: Axes, drops: Table, scene: Scene) -> None:
    view = drawing.FROM_ABOVE if scene.views[0] is drawing.OBLIQUE else scene.views[0]
    seen = scene.length(places_of(drops) @ view[:2].T)
    for drop in np.unique(drops["id"]):
        path = seen[drops["id"] == drop]
        panel.plot(*path.T, "o-", markevery=[-1], markersize=3, linewidth=1,
                   color=drawing.tone_of(drop, scene.lineage))
    for kind in dict.fromkeys(scene.events["kind"]):
        at = places_of(scene.events)[scene.events["kind"] == kind]
        panel.plot(*scene.length(at @ view[:2].T).T, MARKERS[kind], color="black", label=kind)
        panel.legend()
    right, up = (scene.length.label("xyz"[k]) for k in view[:2].argmax(axis=1))
    panel.set(xlabel=right, ylabel=up, title="paths of the drops")
    panel.set_aspect("equal", "datalim")


def draw_order(panel: Axes, drops: Table, scene: Scene) -> None:
    axis = views.field_axis(scene.settings)
    # Drops pack in the plane of a turning field, and on a wall.
    packs = scene.field in ("rotating", "averaged") or scene.walls
    plane = np.linalg.svd([[0, 0, 1] if scene.walls else axis])[2][1:] if packs else None
    times, places = np.unique(drops["t"]), places_of(drops)
    panel.plot(scene.time(times), [order(places[drops["t"] == t], plane, axis) for t in times])
    along = "the field" if scene.magnetic else "z"
    panel.set(ylabel="hexagonal order" if packs else f"order of neighbours along {along}",
              ylim=(0 if packs else -0.55, 1.05))


def draw_crowd(panels: list[Axes], folder: Folder, scene: Scene) -> None:
    drops = folder.drops
    draw_paths(panels[0], drops, scene)
    times, counts = np.unique(drops["t"], return_counts=True)
    if counts.min() < counts.max():
        panels[1].step(scene.time(times), counts, where="post")
        panels[1].set_ylabel("number of drops")
        panels[1].locator_params(axis="y", integer=True)
    else:
        aspects = (drops["a"] / drops["c"]).reshape(len(times), -1)
        panels[1].fill_between(scene.time(times), aspects.min(axis=1), aspects.max(axis=1),
                               alpha=0.25, linewidth=0)
        panels[1].plot(scene.time(times), aspects.mean(axis=1))
        panels[1].set_ylabel("a/c of the drops: mean and range")
    if counts.max() > 3:
        draw_order(panels[2], drops, scene)
    else:
        for drop in np.unique(drops["id"]):
            own = drops["id"] == drop
            panels[2].plot(scene.time(drops["t"][own]), scene.length(drops["a"][own]),
                           color=drawing.tone_of(drop, scene.lineage))
        panels[2].set_ylabel(scene.length.label("longest semi-axis of each"))
    for panel in panels[1:]:
        mark_times(panel, scene)
