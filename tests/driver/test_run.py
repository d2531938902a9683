"""ferrodrop run: its options, its files and its errors."""
import math
import unittest
import xml.etree.ElementTree as ElementTree

from support import SMALL, DriverTest, files, rows

COLUMNS = "t,a,b,c,lag,volume,energy,max_curvature,quality,nodes,evaluations".split(",")


def write_bipyramid(folder, drop_face=False):
    """A long 12-sided spindle, wound inward with indices from 1."""
    ring = [(math.cos(k * math.pi / 6), math.sin(k * math.pi / 6), 0) for k in range(12)]
    points = [(0, 0, 2), (0, 0, -2), *ring]
    faces = [face for k in range(12)
             for face in ((1, 3 + (k + 1) % 12, 3 + k), (2, 3 + k, 3 + (k + 1) % 12))]
    for name, table in (("points", points), ("faces", faces[1:] if drop_face else faces)):
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, r)) + "\n" for r in table))
    return ["--mesh", folder / "points.csv", "--faces", folder / "faces.csv"]


class Run(DriverTest):
    def test_a_rotating_field_gives_the_reference_series_and_frames_that_vtk_opens(self):
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
        for surface in ("triangles", "spectral"):
            self.simulate("--mu", 10, "--bm", 10, "--lambda", 1, "--field", "rotating", "--omega",
                          0.5,
                          "--t-end", 1, "--every", 0.4, "--surface", surface, "--overwrite",
                          says="left")
            series = rows(self.out / "series.csv")
            self.assertEqual(list(series[0])[:len(COLUMNS)], COLUMNS)
            self.assertEqual([row["t"] for row in series], [0, 0.4, 0.8, 1])
            exact = {"a": 1.137746735, "b": 0.9393519549, "c": 0.9356773139, "lag": -0.2359097762}
            for name, value in exact.items():
                self.assertAlmostEqual(series[-1][name], value, delta=3e-4)
            self.assertAlmostEqual(series[-1]["volume"], 4 * math.pi / 3, delta=1e-9)
            self.assertAlmostEqual(series[0]["energy"], 4 * math.pi - 10 / 6 * 9 / 4, delta=1e-3)
            frames = ElementTree.parse(self.out / "shapes.pvd").findall(".//DataSet")
            self.assertEqual([float(frame.get("timestep")) for frame in frames], [0, 0.4, 0.8, 1])
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(self.out / frames[0].get("file")))
            reader.Update()
            data = reader.GetOutput().GetPointData()
            self.assertAlmostEqual(data.GetArray("field").GetTuple3(5)[0], 3 / 12, delta=1e-3)
            self.assertAlmostEqual(data.GetArray("curvature").GetTuple1(5), 1, delta=1e-3)
            self.assertEqual(data.GetArray("velocity").GetNumberOfComponents(), 3)
            self.assertEqual(data.GetArray("load").GetNumberOfComponents(), 1)

    def test_the_papers_scheme_keeps_its_nodes_and_its_step(self):
        self.simulate("--bm", 0, "--lambda", 5, "--axes", 2, 2, 3, "--scheme", "paper", "--split",
                      0,
                      "--t-end", 0.7, "--every", 0.7)
        first, last = rows(self.out / "series.csv")
        self.assertAlmostEqual(first["a"] / first["c"], 1.5, delta=1e-4)  # after edge flips
        self.assertEqual((last["nodes"], last["evaluations"]), (642, 11))

    def test_no_row_is_skipped_when_a_step_ends_a_hair_before_it(self):
        self.simulate("--mu", 5, "--bm", 2, "--lambda", 1, "--level", 1, "--split", 0, "--scheme",
                      "paper",
                      "--field", "rotating", "--omega", 6.2831854, "--every", 1, "--t-end", 5)
        self.assertEqual([row["t"] for row in rows(self.out / "series.csv")], [0, 1, 2, 3, 4, 5])

    def test_a_coarse_csv_pair_is_centred_rescaled_and_remeshed(self):
        self.simulate("--bm", 0, "--lambda", 1, "--t-end", 0.1, "--every", 0.1,
                      *write_bipyramid(self.scratch), says="remeshed")
        first = rows(self.out / "series.csv")[0]
        self.assertAlmostEqual(first["volume"], 4 * math.pi / 3, delta=1e-9)
        self.assertGreater(first["quality"], 0.5)
        # The second moments of the spindle are 0.4 along its axis and (2 + cos 30)/20 across.
        self.assertAlmostEqual(first["a"] / first["c"], math.sqrt(8 / (2 + 3**0.5 / 2)), delta=0.03)

    def test_bad_input_names_its_cause_and_writes_no_results(self):
        good = {"--mu": 10, "--bm": 5, "--lambda": 1, "--t-end": 1}
        for name, value in [("--mu", 0), ("--mu", "nan"), ("--bm", -1), ("--lambda", "x"),
                            ("--t-end", "inf"), ("--every", 0), ("--level", 2.5), ("--omega", 1),
                            ("--field", "spinning"), ("--min-edge", 0), ("--threads", 0),
                            ("--degree", 8), ("--max-nodes", 5), ("--bm", "1,5"), ("--colour", 1)]:
            arguments = [word for pair in {**good, name: value}.items() for word in pair]
            self.simulate(*arguments, status=2, says=name)
        self.simulate(*SMALL, status=2, says="--t-end is required")
        self.simulate(*SMALL, "--t-end", 1, "--field", "rotating", status=2, says="--omega")
        self.simulate(*SMALL, "--t-end", 1, "--mesh", "absent.obj", status=2, says="absent.obj")
        self.simulate(*SMALL, "--t-end", 1, *write_bipyramid(self.scratch, True), status=2,
                      says="open")
        self.assertFalse(self.out.exists())

    def test_a_run_that_cannot_go_on_keeps_its_last_shape_and_can_be_resumed(self):
        self.simulate(*SMALL, "--t-end", 20, "--every", 10, "--max-nodes", 190, status=1,
                      says="190 nodes")
        series = rows(self.out / "series.csv")
        self.assertTrue(0 < series[-1]["t"] < 20)
        self.assertTrue((self.out / f"shape_{len(series) - 1:05}.vtu").exists())
        self.simulate("--resume", "--max-nodes", 5000)
        self.assertEqual([row["t"] for row in rows(self.out / "series.csv")], [0, 10, 20])

    def test_a_tip_is_reported_once(self):
        messages = self.simulate(*SMALL, "--t-end", 30, "--every", 5, "--min-edge", 0.15)
        self.assertEqual(messages.count("cut-off"), 1)
        series = rows(self.out / "series.csv")
        self.assertEqual((series[0]["cutoff"], series[-1]["cutoff"]), (0, 1))

    def test_a_sharp_spectral_tip_is_reported_once(self):
        # The tips of this spheroid have a curvature of 8^(4/3) = 16.
        messages = self.simulate("--mu", 10, "--bm", 20, "--lambda", 100, "--axes", 1, 1, 8,
                                 "--surface", "spectral", "--tolerance", 1e-3, "--level", 1,
                                 "--t-end", 0.02, "--every", 0.01)
        self.assertEqual(messages.count("rounded cone"), 1)

    def test_recorded_settings_repeat_the_run_on_any_number_of_threads(self):
        self.simulate(*SMALL, "--t-end", 1 / 3, "--every", 0.1, "--noise", 0.01, "--threads", 1)
        again = self.scratch / 'a "name" <&>'
        self.simulate("--config", self.out / "settings.toml", "--threads", 2, out=again)
        self.assertEqual(files(again), files(self.out))

    def test_settings_are_read_as_people_save_them(self):
        self.simulate("--mu", 10.5, "--bm", 2, "--lambda", 1, "--t-end", 0, "--axes", 1, 1, 1.2)
        text = '# me\n\nMu = 10,5\n bm:\xa02 # weak\nlambda="1"\nt_end\t=\t0\naxes = [1, 1, 1.2]\n'
        config = self.scratch / "mine.toml"
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            config.write_bytes(text.replace("\n", "\r\n").encode(encoding))
            self.simulate("--config", config, "--overwrite", out=self.scratch / "other",
                          says="line 3: mu is read as 10.5")
            self.assertEqual(files(self.scratch / "other"), files(self.out))
        for line, cause in [("lamda = 1", "line 8: unknown key"), ("bm = 3", "twice"),
                            ("every = 1,000", "thousands"), ("every 5", "name = value")]:
            config.write_text(text + line)
            self.simulate("--config", config, status=2, says=cause)


if __name__ == "__main__":
    unittest.main()
