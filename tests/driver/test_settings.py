"""Settings files, the command line and paths, as other tools and the shell understand them."""
import os
import stat
import tomllib
import unittest

from support import DriverTest, rows

BRIEF = "bm = 0\nlambda = 1\nt-end = 0.1\nevery = 0.1\nlevel = 2\n"
OPTIONS = ["--bm", 0, "--lambda", 1, "--t-end", 0.1, "--every", 0.1, "--level", 2]


class Settings(DriverTest):
    def settings(self, text):
        path = self.scratch / "run.toml"
        path.write_text(text, encoding="utf-8")
        return path

    def recorded(self):
        return tomllib.loads((self.out / "settings.toml").read_text(encoding="utf-8"))

    def test_all_of_toml_is_read(self):
        for text, key, value in [
            ("axes = [\n  1, # x\n  1,\n  1.2,\n]\n", "axes", [1, 1, 1.2]),
            ("seed = 1_000\nnoise = 1e-3\n", "seed", 1000),
            ('"seed" = 0x10\nnoise = +1e-3\n', "seed", 16),
            ('scheme = """\npa\\\n   per"""\n', "scheme", "paper"),
        ]:
            with self.subTest(text):
                self.simulate("--config", self.settings(BRIEF + text), "--overwrite")
                self.assertEqual(self.recorded()[key], value)
        inline = BRIEF + "drop = [{centre = [0, 0, 0]}, {centre = [0, 0, 3]}]\n"
        self.simulate("--config", self.settings(inline), "--overwrite")
        self.assertEqual([drop["centre"][2] for drop in self.recorded()["drop"]], [0, 3])
        self.call("run", "--config", self.settings(BRIEF + 'out = "r\\u00e9sultats"\n'))
        self.assertTrue((self.scratch / "résultats" / "series.csv").exists())

    def test_every_kind_of_string_keeps_its_letters(self):
        for typed in ["'é\\μ\"'", "'''é\\μ\"'''", '"""é\\\\\\\n  μ""""', '"é\\\\\\u03bc\\""  # λ',
                      'é\\μ"']:
            with self.subTest(typed):
                self.call("run", "--config", self.settings(f"{BRIEF}out = {typed}\n"),
                          "--overwrite", says='é\\μ"\n')
        self.simulate("--config", self.settings(BRIEF + '"μ" = 2\n'), status=2, says='key "μ"')

    def test_a_name_that_is_set_twice_is_refused(self):
        for text in ["level = 1\n", "drop = [{}]\n[[drop]]\n", "[[drop]]\nmu = 2\nMu: 3\n"]:
            self.simulate("--config", self.settings(BRIEF + text), status=2, says="is set twice")

    def test_a_tilde_is_the_home_folder(self):
        home = {"env": os.environ | {"HOME": str(self.out)}, "cwd": self.scratch}
        self.call("run", "--config", self.settings(BRIEF + 'out = "~/first"\n'), **home)
        self.call("run", *OPTIONS, "--mesh=~/first/shape_00000.vtu", "--out=~/second", **home)
        self.assertTrue((self.out / "second" / "series.csv").exists())
        self.assertFalse((self.scratch / "~").exists())

    def test_a_value_that_could_be_misread_is_refused(self):
        for text, message in [("mu = [5,10]\n", "sweep"),
                              ('mesh = "meshes\\nut.obj"\n', "backslash")]:
            self.simulate("--config", self.settings(BRIEF + text), status=2, says=message)

    def test_what_is_written_is_toml_whatever_the_file_names(self):
        self.simulate(*OPTIONS, out=self.scratch / "first")
        shape = (self.scratch / "first" / "shape_00000.vtu").read_bytes()
        for name in ['a "b" \\c', "tab\there\nand\x7f", "é💧", os.fsdecode(b"caf\xe9")]:
            with self.subTest(ascii(name)):
                mesh = self.scratch / (name + ".vtu")
                mesh.write_bytes(shape)
                self.simulate(*OPTIONS, "--mesh", mesh, "--overwrite", errors="replace")
                self.assertTrue(self.recorded()["mesh"].endswith(".vtu"))
                self.simulate("--config", self.out / "settings.toml", "--overwrite",
                              out=self.scratch / "again", errors="replace")

    def test_an_empty_shell_variable_is_an_error_and_a_short_negative_number_is_not(self):
        for words in (["--out", "--overwrite"], ["--out", ""], ["--out="]):
            self.call("run", *OPTIONS, *words, status=2, says="--out needs", cwd=self.scratch)
        self.assertEqual(list(self.scratch.iterdir()), [])
        self.simulate(*OPTIONS[2:], "--mu", 2, "--bm", 1, "--bias", 0, "-.5", -1)
        self.assertEqual(self.recorded()["bias"], [0, -0.5, -1])

    def test_paths_follow_symbolic_links_as_the_shell_does(self):
        (self.scratch / "deep" / "real").mkdir(parents=True)
        (self.scratch / "link").symlink_to("deep/real")
        self.simulate(*OPTIONS, out=self.scratch / "link" / ".." / "first")
        self.simulate(*OPTIONS, "--mesh", "link/../first/shape_00000.vtu", cwd=self.scratch)
        self.assertTrue(os.path.samefile(self.recorded()["mesh"],
                                         self.scratch / "deep" / "first" / "shape_00000.vtu"))

    def test_a_replaced_file_keeps_its_permissions(self):
        self.simulate(*OPTIONS)
        for again in (["--resume", "--t-end", 0.2], [*OPTIONS, "--overwrite"]):
            for path in self.out.iterdir():
                path.chmod(0o640)
            self.simulate(*again)
            for name in ("settings.toml", "checkpoint.bin", "shapes.pvd", "series.csv"):
                self.assertEqual(stat.S_IMODE((self.out / name).stat().st_mode), 0o640, name)

    def test_a_small_smooth_drop_is_no_tip(self):
        # At Bm R = 2 and mu = 10 the converged aspect ratio is 1.12146.
        text = "mu = 10\nbm = 40\nlambda = 1\nt-end = 1\nevery = 1\n[[drop]]\nradius = 0.05\n"
        self.simulate("--config", self.settings(text))
        last = rows(self.out / "series.csv")[-1]
        self.assertAlmostEqual(last["a"] / last["c"], 1.12146, delta=5e-4)
        self.assertEqual(last["cutoff"], 0)


if __name__ == "__main__":
    unittest.main()
