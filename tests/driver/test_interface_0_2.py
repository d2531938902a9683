"""What release 0.2 added to the driver. Scripts rely on it: add to it, and never change it."""
import re
import shutil
import subprocess
import unittest

import test_interface as first
from support import DATA, DRIVER, DriverTest, rows

LABORATORY = "radius tension outer-viscosity outer-density strength viscosity frequency"
RUN = LABORATORY + """ density profile accuracy extension pinch min-radius contact film repulsion
    floor ceiling couette saturation magnetisation field-tension conductivity charge-time elasticity
    coverage peclet front-limit"""
OPTIONS = {
    "run": RUN,
    "sweep": RUN,
    "equilibrium": LABORATORY + " surface axes profile min-edge saturation magnetisation",
    "fit": "law ms field a-column b-column a-error-column b-error-column max-field",
}
TABLES = {"drop": "saturation viscosity tension density", "curve": "field magnetisation"}
CHOICES = {"surface": "axisymmetric", "pinch": "stop split", "contact": "stop merge repel"}

EXTENTS = "length,width,thickness,bottom,top"
STRESS = "sxx,sxy,sxz,syy,syz,mxx,mxy,mxz,myy,myz,tx,ty,tz"
CARRIED = "charge_total,charge_min,charge_max,surfactant_total,surfactant_min,surfactant_max"
DROPS = "t,id,volume,x,y,z,a,b,c,lag,max_curvature,nodes,vx,vy,vz,fx,fy,fz,gap,neighbour"
EVENTS = "t,kind,x,y,z,before,after,width,volume,removed"
SI_COLUMNS = "t_s a_m b_m c_m x_m y_m z_m volume_m3 energy_J max_curvature_per_m sxy_J tz_N_m"
ARRAYS = {"traction": 3, "tension": 1, "charge": 1, "surfactant": 1, "drop": 1}

# Two charged drops with a surfactant over a floor, just after they merged, without the frames.
STORED_RUN = DATA / "runs" / "0.2.0"


class Interface(DriverTest):
    check_files = first.Interface.check_files
    check_frames = first.Interface.check_frames

    def test_options(self):
        for command, names in OPTIONS.items():
            said = subprocess.check_output([DRIVER, command, "--help"], text=True)
            listed = re.findall(r"^ +--([a-z-]+)", said, re.MULTILINE)
            self.assertLessEqual(set(names.split()), set(listed), command)

    def test_keys_of_settings_files(self):
        lines = [f"{key} = 1" for key in [*RUN.split(), "supplied"]]
        for table, own in TABLES.items():
            lines += [f"[[{table}]]", *(f"{key} = 1" for key in own.split())]
        (self.scratch / "keys.toml").write_text("\n".join([*lines, "no-such-key = 1"]))
        self.call("run", "--config", self.scratch / "keys.toml", status=2, says='"no-such-key"')

    def test_choices(self):
        for option, choices in CHOICES.items():
            said = self.simulate(f"--{option}", "no-such-kind", "--bm", 1, *first.TINY, status=2)
            self.assertLessEqual(set(choices.split()), set(re.findall("[a-z]+", said)))

    def test_columns_with_an_accuracy_and_with_units(self):
        self.simulate("--bm", 0, "--lambda", 1, "--t-end", 0, "--accuracy", 0.01)
        self.check_files(self.out, {"series.csv": f"{first.SERIES},error,{EXTENTS},{STRESS}"})
        self.simulate("--config", DATA / "settings" / "run_laboratory.toml", "--overwrite")
        self.assertLessEqual(set(SI_COLUMNS.split()), set(rows(self.out / "series.csv")[0]))
        self.check_files(self.out, {}, "dimensionless.toml")

    def test_columns_of_an_equilibrium(self):
        self.call("equilibrium", "--mu", 5, "--bm", 1, "--level", 1, "--out", self.out)
        self.check_files(self.out, {"equilibrium.csv": ".*,fold,length,width,thickness"})

    def test_a_stored_run_goes_on_like_a_new_one(self):
        self.simulate("--config", STORED_RUN / "settings.toml", "--t-end", 0.3)
        self.check_files(self.out, {"series.csv": f"{first.SERIES},{EXTENTS},{STRESS},{CARRIED}",
                                    "drops.csv": f"{DROPS},{STRESS},{CARRIED}",
                                    "events.csv": EVENTS})
        self.check_frames(self.out / "shapes.pvd",
                          " ".join(f"shape_0000{k}.vtu" for k in range(4)), ARRAYS)
        resumed = shutil.copytree(STORED_RUN, self.scratch / "resumed")
        self.simulate("--resume", "--t-end", 0.3, out=resumed)
        self.assertEqual((resumed / "events.csv").read_text(),
                         (STORED_RUN / "events.csv").read_text())
        old, new = (rows(folder / "drops.csv")[-1] for folder in (resumed, self.out))
        for column in "t id volume z a b c surfactant_total".split():
            self.assertAlmostEqual(old[column], new[column], delta=5e-3, msg=column)


if __name__ == "__main__":
    unittest.main()
