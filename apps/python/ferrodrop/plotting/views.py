"""From where the shapes of a folder are seen."""
from typing import Any

from . import drawing
from .files import Array, Shape, np

#: What a user may ask for: the axis along which one looks, or a slanted view.
NAMES = ("x", "y", "z", "oblique")


def view_of(right: int, up: int) -> Array:
    axes = np.eye(3)
    return np.array([axes[right], axes[up], np.cross(axes[right], axes[up])])


def is_upright(view: Array) -> bool:
    return bool(view[1, 2] == 1)


def field_axis(settings: dict[str, Any]) -> Array:
    axis = np.array(settings.get("field-axis", [0, 0, 1]), dtype=float)
    return axis / np.linalg.norm(axis)


def chosen_views(shapes: list[Shape], settings: dict[str, Any], wish: str | None) -> list[Array]:
    """One looks along the axis on which the shapes spread least. Walls stay level."""
    if wish not in (None, *NAMES):
        raise ValueError(f"the view must be one of {', '.join(NAMES)}")
    spread = sum(np.var(shape.vertices, axis=0) for shape in shapes)
    walls = "floor" in settings or "ceiling" in settings

    def along(axis: int) -> Array:
        if axis == 2:
            return view_of(0, 1) if walls or spread[1] < 2 * spread[0] else view_of(1, 0)
        level = walls or spread[1 - axis] > 2 * spread[2]
        return view_of(1 - axis, 2) if level else view_of(2, 1 - axis)

    # Between equals, y comes first.
    flattest = spread * [1, 0.95, 1.02]
    turning = settings.get("field") in ("rotating", "averaged")
    if wish:
        return [drawing.OBLIQUE if wish == "oblique" else along(NAMES.index(wish))]
    if walls:
        lines = "contact-angle" in settings and settings.get("surface") != "axisymmetric"
        return [drawing.FROM_ABOVE] * (turning or lines) + [along(flattest[:2].argmin())]
    if turning:
        axis = abs(field_axis(settings)).argmax()
        return [drawing.FROM_ABOVE if axis == 2 else along(axis), drawing.OBLIQUE]
    if "shear" in settings and ("box" in settings or "fraction" in settings):
        return [drawing.FROM_ABOVE]
    return [along(flattest.argmin())]
