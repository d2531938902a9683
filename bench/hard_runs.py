"""The settings of runs that tear, crowd or are stiff, for answers.py."""
from collections.abc import Sequence

COARSE = "level = 2\nsplit = 0.35\ntolerance = 0.004\n"


def drops(*centres: Sequence[float]) -> str:
    return "".join(f"[[drop]]\ncentre = {list(centre)}\n" for centre in centres)


def on_plate(height: float, coils: Sequence[tuple[float, float]]) -> str:
    """A drop at this height in mm, over coils that each have a depth in mm and a field in mT."""
    lines = ['tension = "60 mN/m"', 'outer-density = "1.2 kg/m^3"', 'field = "none"',
             'floor = "0 mm"', 'contact = "repel"', 'pinch = "split"', "[[drop]]",
             f'centre = ["0 mm", "0 mm", "{height} mm"]']
    for depth, field in coils:
        lines += ["[[coil]]", 'radius = "10 mm"', f'centre = ["0 mm", "0 mm", "-{depth} mm"]',
                  f'strength = "{field} mT"']
    return "\n".join(lines) + "\n"


def over_stack(depth: float) -> str:
    return ('radius = "1.68 mm"\nouter-viscosity = "0.018 mPa s"\nlambda = 1\nmu = 3\n'
            'density = "1.4 g/cm^3"\nsaturation = "40 kA/m"\n'
            + on_plate(1.9, [(depth + 3 * k, 180) for k in range(14)]))


SETTINGS = {
    "cascade": COARSE + 't-end = "80 tau"\nevery = "4 tau"\naxes = [1.2, 1, 0.83]\nnoise = 0.02\n'
    'film = "0.3 mm"\n' + over_stack(13.5),
    "ring": 't-end = "60 tau"\nevery = "1 tau"\nnoise = 0.03\n' + over_stack(9.5),
    "ridge": COARSE + 'radius = "1.684 mm"\nouter-viscosity = "1 Pa s"\nlambda = 1\nmu = 5\n'
    'density = "1.8 g/cm^3"\nsaturation = "80 kA/m"\nt-end = "60 tau"\nevery = "1 tau"\n'
    'film = "0.25 R"\nmin-edge = "0.03 R"\naxes = [1.3, 0.77, 1]\n'
    + on_plate(2.1, [(32.61136, 226.10565), (27.39981, 423.89435), (20.60019, 423.89435),
                     (15.38864, 226.10565)]),
    "pancake": "mu = 3\nbm = 500\nlambda = 1\naxes = [2.4, 1.15, 0.362]\nfloor = -0.55\n"
    'ceiling = 0.55\ncontact = "repel"\nfilm = 0.18\npinch = "split"\nlevel = 2\nsplit = 0.4\n'
    "tolerance = 0.004\nt-end = 100\nevery = 10\n",
    "stuck_crowd": COARSE + 'mu = 10\nbm = 12\nlambda = 1\nfield = "rotating"\nomega = 1\n'
    'contact = "repel"\nfilm = 0.25\nrepulsion = 5\nt-end = 150\nevery = 5\n'
    + drops((0, 0.3, 0), (3.4, -0.5, 0), (2.4, 3.3, 0), (-3.2, 1.6, 0), (-1.5, -3.2, 0),
            (2.2, -3.9, 0), (-5.1, -1.9, 0)),
    "four_over_floor": 'mu = 10\nbm = 12\nlambda = 10\nfield = "rotating"\nomega = 0.05\n'
    'gravity = 0.1\nfloor = 0\ncontact = "repel"\nt-end = 125.7\nevery = 10\n'
    "axes = [2.5, 0.63, 0.63]\n" + drops((3, 3, 0.9), (-3, 3, 0.9), (-3, -3, 0.9), (3.2, -3, 0.9)),
    "column": 'mu = 10\nbm = 3\nlambda = 1\ncontact = "repel"\nt-end = 290\nevery = 10\n'
    + drops(*((0, 0, round(2.6 * k, 1)) for k in range(8))),
    "cones_at_rest": 'surface = "axisymmetric"\nmu = 30\nbm = 4\nlambda = 0.3\naxes = [1, 1, 7]\n'
    "t-end = 600\nevery = 20\n",
    **{f"{name}_charge": "mu = 2\nbm = 3\nconductivity = 0.3\nlambda = 1\nt-end = 1\nevery = 0.5\n"
       f"charge-time = {time}\n" for name, time in (("stiff", 1e-6), ("instant", 0))},
    **{f"{name}_pair_in_slit": "bm = 3\nmu = 5\nlambda = 2\nt-end = 0\nfloor = -1.5\n"
       "ceiling = 1.5\n" + drops((0, 0, 0), (apart, 0, 0))
       for name, apart in (("far", 1000), ("near", 3))},
}
