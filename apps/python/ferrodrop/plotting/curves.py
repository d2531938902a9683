"""The curves below the shapes: of one drop, of an emulsion, of a branch and of a sweep."""
from .drawing import Axes
from .files import Folder, Table, np
from .scene import SYMBOLS, Scene
from .units import Measure


def mark_times(panel: Axes, scene: Scene) -> None:
    t = scene.time(scene.table["t"])
    panel.set_xlabel(scene.time.label("t"))
    for k, time in enumerate(scene.time(scene.events["t"])):
        panel.axvline(time, color="0.4", linestyle=":", linewidth=0.8, label=None if k else "event")
    rounded = t[scene.table.get("cutoff", 0 * t) > 0]
    if rounded.size:
        panel.axvspan(rounded[0], t[-1], facecolor="0.92", edgecolor="0.75", zorder=0,
                      label="tips at the cut-off")


def draw_columns(panel: Axes, scene: Scene, name: str, columns: dict[str, str]) -> None:
    """Columns of one kind against the time, each with its label."""
    measure = Measure(scene.table, next(iter(columns)))
    for column, label in columns.items():
        panel.plot(scene.time(scene.table["t"]), measure(scene.table[column]),
                   "--" if column == "c" else "-", label=label)
    panel.set_ylabel(measure.label(name))
    mark_times(panel, scene)
    if len(columns) > 1:
        panel.legend()


def draw_drop(panels: list[Axes], folder: Folder, scene: Scene) -> None:
    series = folder.series
    draw_columns(panels[0], scene, "semi-axes", {name: name for name in "abc"})
    if f"{scene.carried}_max" in series:
        draw_columns(panels[1], scene, scene.carried,
                     {f"{scene.carried}_max": "most", f"{scene.carried}_min": "least"})
    elif scene.field == "rotating":
        # A sphere has no long axis, and so no lag.
        long = series["a"] > series["b"] * (1 + 1e-6)
        panels[1].plot(scene.time(series["t"][long]), np.degrees(series["lag"][long]), ".",
                       markersize=3)
        panels[1].set_ylabel("angle from the field (degrees)")
        mark_times(panels[1], scene)
    else:
        draw_columns(panels[1], scene, "energy", {"energy": ""})
    draw_columns(panels[2], scene, "largest mean curvature", {"max_curvature": ""})


def draw_emulsion(panels: list[Axes], folder: Folder, scene: Scene) -> None:
    oscillates = "shear-omega" in scene.settings
    wishes = [("shear stress / (η rate)" if oscillates else "viscosity / outer viscosity",
               {"viscosity": ""}),
              ("normal stresses", {"n1": "N₁", "n2": "N₂"})]
    wishes += [("drops in a chain", {"chain_mean": "mean", "chain_max": "most"})] * scene.is_crowd
    wishes += [("mean induction", {f"b{axis}": axis for axis in "xyz"})] * scene.magnetic
    wishes += [("mean semi-axes", {name: name for name in "abc"}), ("energy", {"energy": ""})]
    possible = [(name, columns) for name, columns in wishes if columns.keys() <= scene.table.keys()]
    for panel, (name, columns) in zip(panels, possible):
        draw_columns(panel, scene, name, columns)
    means = dict(zip(*list(folder.tables.get("rheology", {}).values())[:2]))
    if "loss_modulus" in means:
        ending, unit = ("_Pa", "Pa") if "loss_modulus_Pa" in means else ("", "γ/R")
        panels[0].set_title(f"G′ = {means['storage_modulus' + ending]:.3g} {unit}, "
                            f"G″ = {means['loss_modulus' + ending]:.3g} {unit}")


def draw_modes(axes: Axes, modes: Table) -> None:
    axes.axhline(0, color="0.6", linewidth=0.8)
    # Only the modes of a round shape have an n.
    name = "frequency" if np.isnan(modes["n"]).any() else "n"
    axes.plot(modes[name], modes["beta"], "o")
    axes.set(xlabel=f"mode {name}", ylabel="growth rate β")
    if name == "n":
        axes.set_xticks(modes["n"])


def draw_branch(panels: list[Axes], folder: Folder, scene: Scene) -> None:
    """One mode changes its sign at each fold. Only the last shape has all its modes."""
    table, (name,) = folder.series, folder.varied
    x, aspect = table[name], table["a"] / table["c"]
    label = SYMBOLS.get(name, name)
    if name == "bm" and "H_A_per_m" in table:
        x, label = table["H_A_per_m"], "H (A/m)"
    folds = np.flatnonzero(table["fold"])
    # At the cut-off of a tip, the curve may also turn between rows.
    ends = [0, *(1 + np.flatnonzero(np.diff(np.diff(x) >= 0))), len(x) - 1]
    for k, (first, last) in enumerate(zip(ends, ends[1:])):
        panels[0].plot(x[first:last + 1], aspect[first:last + 1], "--" if k % 2 else "-",
                       color="C0", label={0: "stable to stretching", 1: "unstable"}.get(k))
    if folds.size:
        panels[0].plot(x[folds], aspect[folds], "D", color="C3", markersize=4, label="fold")
    if modes := folder.tables.get("modes"):
        # A turn or a shift of the whole neither grows nor decays.
        grows = modes["beta"].max(initial=0) > 1e-3 * abs(modes["beta"]).max(initial=0)
        panels[0].plot(x[-1], aspect[-1], "o", color="C0", fillstyle="none" if grows else "full",
                       label="a mode grows" if grows else "no mode grows")
        draw_modes(panels[1], modes)
        panels[1].set_title("the last shape")
    panels[0].set(xlabel=label, ylabel="a/c")
    panels[0].legend()


def draw_sweep(panels: list[Axes], folder: Folder, scene: Scene) -> None:
    """Against the first of the lists, with a curve for each combination of the others."""
    table, (name, *others) = folder.series, folder.varied
    last = {"a": "last a", "c": "last c", "max_curvature": "last largest mean curvature"}
    means = {"mean_viscosity": "viscosity / outer viscosity", "mean_storage_modulus": "G′",
             "mean_loss_modulus": "G″", "mean_chain_mean": "drops in a chain",
             "mean_chain_endless": "share of drops in endless chains"}
    shown = {column: label for column, label in (means | last).items() if column in table}
    groups = np.array([scene.values_in(row, others) for row in range(len(table[name]))])
    for panel, (column, label) in zip(panels, shown.items()):
        for group in dict.fromkeys(groups):
            rows = np.flatnonzero((groups == group) & (table["status"] == "done"))
            rows = rows[np.argsort(table[name][rows])]
            errors = np.nan_to_num(table.get(f"{column}_error", 0 * table[column]), posinf=0)
            panel.errorbar(table[name][rows], table[column][rows], errors[rows], fmt="o-",
                           markersize=4, label=group)
        panel.set(xlabel=SYMBOLS.get(name, name), ylabel=label)
    if others:
        panels[0].legend()
