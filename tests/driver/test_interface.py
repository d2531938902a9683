"""The driver as released. Scripts rely on all that stands here: add to it, and never change it."""
import re
import shutil
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree

from support import DATA, DRIVER, DriverTest, rows

RUN = """mu bm lambda t-end out gravity shear axes mesh faces noise seed surface level degree scheme
    split min-edge max-nodes tolerance every checkpoint-every resume overwrite field omega
    cone-angle bias gradient grid grid-from grid-to threads config"""
OPTIONS = {
    "run": RUN,
    "sweep": RUN + " jobs",
    "equilibrium": """mu bm lambda out field omega branch max-n tolerance level overwrite threads
        config""",
    "fit": """radius viscosity out mu gamma lambda start-aspect time-column field-column
        aspect-column error-column time-unit field-unit equilibria max-aspect model tolerance
        max-degree overwrite threads config""",
}
TABLES = {
    "drop": "centre radius mu lambda gamma gravity",
    "dipole": "centre moment",
    "coil": "radius centre axis strength",
    "step": "time strength",
}
CHOICES = {
    "field": "constant rotating averaged oscillating precessing none",
    "surface": "triangles spectral",
    "scheme": "accurate paper",
}

SERIES = "t,a,b,c,lag,volume,energy,max_curvature,quality,nodes,evaluations,cutoff,x,y,z"
DROP_SERIES = "t,a,b,c,lag,volume,max_curvature,nodes,x,y,z,vx,vy,vz,fx,fy,fz"
SURFACE_ARRAYS = {"velocity": 3, "field": 3, "load": 1, "curvature": 1}
GRID_ARRAYS = {"velocity": 3, "field": 3, "inside": 1}

TINY = ["--mu", 5, "--lambda", 1, "--level", 1, "--split", 0, "--t-end", 0.1, "--every", 0.1]
# Two drops in every kind of field, as the first release left them at t = 0.1, without the frames.
STORED_RUN = DATA / "runs" / "0.1.0"


class Interface(DriverTest):
    def check_files(self, folder, tables, others=""):
        """More columns may follow those of each table, and more files may be there."""
        for name, columns in tables.items():
            header = (folder / name).read_text().splitlines()[0]
            self.assertRegex(header, f"^{columns}(,|$)", name)
        self.assertLessEqual(set(others.split()), {path.name for path in folder.iterdir()})

    def check_frames(self, listing, names, arrays):
        frames = ElementTree.parse(listing).findall(".//DataSet")
        self.assertEqual([frame.get("file") for frame in frames], names.split())
        for name in names.split():
            found = {array.get("Name"): int(array.get("NumberOfComponents", 1)) for array in
                     ElementTree.parse(listing.parent / name).findall(".//PointData/DataArray")}
            self.assertLessEqual(arrays.items(), found.items(), name)

    def check_run(self, folder):
        self.check_files(folder, {"series.csv": SERIES}, "settings.toml checkpoint.bin")
        self.check_frames(folder / "shapes.pvd", "shape_00000.vtu shape_00001.vtu", SURFACE_ARRAYS)

    def test_options(self):
        for command, names in OPTIONS.items():
            said = subprocess.check_output([DRIVER, command, "--help"], text=True)
            listed = re.findall(r"^ +--([a-z-]+)", said, re.MULTILINE)
            self.assertLessEqual(set(names.split()), set(listed), command)

    def test_keys_of_settings_files(self):
        # The reader stops at the first key that it does not know, which must be the last.
        config = self.scratch / "keys.toml"
        for command, names in OPTIONS.items():
            keys = {"version", *names.split(), *(["data"] if command == "fit" else [])} - {"config"}
            lines = [f"{key} = 1" for key in sorted(keys)]
            for table, own in TABLES.items() if command in ("run", "sweep") else ():
                lines += [f"[[{table}]]", *(f"{key} = 1" for key in own.split())]
            config.write_text("\n".join([*lines, "no-such-key = 1"]))
            self.call(command, "--config", config, status=2, says='key "no-such-key"')

    def test_choices(self):
        def check(command, option, choices, *others):
            said = self.call(command, f"--{option}", "no-such-kind", *others, "--out", self.out,
                             status=2, says="one of")
            self.assertLessEqual(set(choices.split()), set(re.findall("[a-z]+", said)))

        for option, choices in CHOICES.items():
            check("run", option, choices, "--bm", 1, *TINY)
        check("equilibrium", "field", "constant rotating averaged", "--mu", 5, "--bm", 1)
        (self.scratch / "data.csv").write_text("H,aspect\n100,1.1\n")
        check("fit", "model", "full spheroid", self.scratch / "data.csv", "--radius", 1e-5)

    def test_files_of_run(self):
        self.simulate("--config", STORED_RUN / "settings.toml")
        self.check_run(self.out)
        self.check_files(self.out, {f"series_{d}.csv": DROP_SERIES + ",gap,neighbour"
                                    for d in (0, 1)})
        self.check_frames(self.out / "grids.pvd", "grid_00000.vti grid_00001.vti", GRID_ARRAYS)
        (self.scratch / "one.toml").write_text("[[drop]]")
        self.simulate("--bm", 1, *TINY, "--config", self.scratch / "one.toml", "--overwrite")
        self.check_files(self.out, {"series_0.csv": DROP_SERIES})

    def test_files_of_sweep(self):
        self.call("sweep", "--bm", "1,2.5", "--seed", "1,2", *TINY, "--out", self.out)
        self.check_files(self.out, {"summary.csv": f"case,bm,seed,status,{SERIES}(,.*)?,message"})
        self.assertIn("\nbm=2.5_seed=1,2.5,1,done,0.1,", (self.out / "summary.csv").read_text())
        self.check_run(self.out / "bm=2.5_seed=1")
        self.check_files(self.out / "bm=2.5_seed=1", {}, "log.txt")

    def test_files_of_equilibrium(self):
        self.call("equilibrium", "--mu", 5, "--bm", 1, "--level", 1, "--out", self.out)
        self.check_files(self.out, {
            "equilibrium.csv": "bm,a,b,c,lag,energy,max_curvature,degree,fold",
            "modes.csv": "n,beta,frequency"}, "settings.toml")
        self.check_frames(self.out / "shapes.pvd", "shape_00000.vtu", SURFACE_ARRAYS)

    def test_files_of_fit(self):
        data = self.scratch / "data.csv"
        data.write_text("t,H,aspect\n0,200,1\n0.02,200,1.12\n0.05,200,1.23\n0.1,200,1.31\n"
                        "0.2,200,1.35\n")
        self.call("fit", data, "--radius", 1e-5, "--viscosity", 1e-3, "--mu", 10, "--model",
                  "spheroid", "--out", self.out)
        self.check_files(self.out, {
            "fit.csv": "parameter,value,stderr,status",
            "correlations.csv": "parameter,mu,gamma,lambda",
            "residuals.csv": "t,H,aspect,error,fit,residual"}, "fit.svg fit.txt")
        table = [line.split(",") for line in (self.out / "fit.csv").read_text().splitlines()]
        self.assertEqual([(row[0], row[3]) for row in table[1:4]],
                         [("mu", "held"), ("gamma", "fitted"), ("lambda", "fitted")])

    def test_exit_statuses(self):
        for arguments in (["--help"], ["--version"]):
            self.call(*arguments, status=0)
        for arguments in ([], ["no-such-command"]):
            self.call(*arguments, status=2)
        for command in OPTIONS:
            self.call(command, "--out", self.out, status=2)
            self.call(command, "--no-such-option", status=2)
        outgrown = ["--mu", 10, "--bm", 20, "--lambda", 1, "--level", 2, "--split", 0.35,
                    "--t-end", 5, "--max-nodes", 170]
        for command in ("run", "sweep"):
            self.call(command, *outgrown, "--out", self.scratch / command, status=1, says="nodes")
        self.call("equilibrium", "--mu", 30, "--bm", 5, "--tolerance", 1e-4, "--out", self.out,
                  status=1)
        # No smooth shape is this long.
        (self.scratch / "data.csv").write_text("H,aspect\n300,20\n350,25\n400,30\n")
        self.call("fit", self.scratch / "data.csv", "--radius", 1e-5, "--mu", 30, "--max-degree",
                  12, "--out", self.out, status=1)

    def test_stored_settings_are_read_and_recorded_again(self):
        stored = [("run", STORED_RUN / "settings.toml")]
        stored += [(path.stem.split("_")[0], path) for path in (DATA / "settings").iterdir()]
        self.assertGreaterEqual(len(stored), 4)
        for command, path in stored:
            self.call(command, "--config", path, "--out", self.out, "--overwrite")
            recorded = iter((self.out / "settings.toml").read_text().splitlines())
            # After the version, every line comes again, in its order.
            for line in path.read_text().splitlines()[1:]:
                self.assertIn(line, recorded, path)

    def test_a_stored_run_goes_on_like_a_new_one(self):
        self.simulate("--config", STORED_RUN / "settings.toml", "--t-end", 0.3)
        resumed = shutil.copytree(STORED_RUN, self.scratch / "resumed")
        self.simulate("--resume", "--t-end", 0.3, out=resumed)
        for name in ("series.csv", "series_0.csv", "series_1.csv"):
            series = rows(resumed / name)
            self.assertEqual([row["t"] for row in series], [0, 0.1, 0.2, 0.3])
            new = rows(self.out / name)[-1]
            for column, value in series[-1].items():
                self.assertAlmostEqual(value, new[column], delta=1e-4, msg=column)


if __name__ == "__main__":
    unittest.main()
