"""Settings past a limit are refused at once, and no refusal changes the disk."""
import os
import resource
import unittest

from support import DriverTest, files, rows

BRIEF = "bm = 0\nlambda = 1\nt-end = 0\nlevel = 1\n"
# Sanitizers reserve terabytes of addresses.
SANITIZED = "LSAN_OPTIONS" in os.environ


def capped():
    """Ten seconds of the processor and 1 GiB."""
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


class Limits(DriverTest):
    def run_capped(self, text, *more, **options):
        path = self.scratch / "run.toml"
        path.write_text(text, encoding="utf-8")
        return self.simulate("--config", path, "--threads", 1, *more, preexec_fn=capped, **options)

    def test_settings_past_a_limit_are_refused(self):
        dotted = ".".join(["a"] * 20000)
        for text, message in [
            (f"{dotted} = 1\n", "line 5: the settings pass the limit of 16 nested"),
            (f"[{dotted}]\n", "limit of 16 nested"),
            (f"drop = [{{{dotted} = 1}}]\n", "limit of 16 nested"),
            ("axes = " + "[\n" * 20000, "limit of 16 nested"),
            ("[[drop]]\ncentre = [0, 0, 3]\n" * 300000, "limit of 100000 tables"),
            ("drop = [" + "{}," * 300000 + "]\n", "limit of 100000 tables"),
            ("axes = [" + "1," * 2000000 + "]\n", "limit of 1000000 values"),
            ("#" * 2**24, "limit of 16 MiB"),
        ]:
            with self.subTest(message):
                self.run_capped(BRIEF + text, status=2, says=message)
                self.assertFalse(self.out.exists())

    def test_a_long_array_is_quick_and_its_errors_name_their_lines(self):
        loose = "Noise: 0\n"
        self.run_capped(BRIEF + loose + "axes = [\n" + "1,\n" * 50000 + "]\n", status=2,
                        says="line 6: axes takes 3 values, but has 50000")
        self.run_capped(BRIEF + loose + "axes = [\n" + "1,\n" * 50000 + "one,\n]\n", status=2,
                        says="line 50007: this is not TOML")
        self.run_capped(BRIEF + "axes = [\n1,\n1,\n2\nnoise = 0\n", status=2,
                        says="line 5: a bracket that opens here is not closed")

    def test_thousands_of_sources_add_up(self):
        def force(count):
            dipole = f"[[dipole]]\ncentre = [0, 0, -4]\nmoment = [0, 0, {10 / count}]\n"
            text = BRIEF.replace("bm = 0", "bm = 1\nmu = 2") + "[[drop]]\n" + dipole * count
            self.run_capped(text, "--overwrite")
            return rows(self.out / "series_0.csv")[0]["fz"]

        self.assertAlmostEqual(force(5000) / force(1), 1, delta=1e-6)

    def test_a_refusal_deletes_nothing_and_leaves_no_folder(self):
        brief = "mu = 5\nbm = 3\nlambda = 1\nt-end = 0.2\nevery = 0.1\n"
        late = ('surface = "axisymmetric"\n[[dipole]]\ncentre = [1, 0, -4]\nmoment = [0, 0, 10]\n'
                "[[step]]\ntime = 0.05\nstrength = 1\n")
        self.run_capped(BRIEF)
        before = files(self.out)
        for text in (late, 'mesh = "absent.obj"\n', "[[drop]]\n[[drop]]\ncentre = [0, 0, 1]\n",
                     'contact = "merge"\nfilm = 0.001\n'):
            with self.subTest(text):
                self.run_capped(brief + text, "--overwrite", status=2)
                self.assertEqual(files(self.out), before)
                self.run_capped(brief + text, status=2, out=self.scratch / "new" / "deep")
                self.assertFalse((self.scratch / "new").exists())
        self.simulate("--resume", status=2, out=self.scratch / "new")
        self.assertFalse((self.scratch / "new").exists())


if __name__ == "__main__":
    unittest.main()
