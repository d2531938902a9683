"""Checkpoints, with real processes and signals."""
import os
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest

from support import DATA, DRIVER, SMALL, DriverTest, files, rows

LONG = [*SMALL, "--t-end", "40", "--every", "0.5"]


class Resume(DriverTest):
    def unbroken(self, *arguments):
        self.simulate(*arguments, out=self.scratch / "unbroken")
        return files(self.scratch / "unbroken")

    def start(self, *arguments):
        process = subprocess.Popen([DRIVER, "run", *arguments, "--out", str(self.out)],
                                   stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def wait_for_frame(self, process, number):
        while not (self.out / f"shape_{number:05}.vtu").exists():
            self.assertIsNone(process.poll())
            time.sleep(0.001)

    def test_a_run_killed_at_any_moment_resumes_to_the_same_files(self):
        expected = self.unbroken(*LONG)
        chance = random.Random(1)
        for attempt in range(25):
            process = self.start(*LONG, "--resume", "--checkpoint-every",
                                 chance.choice(["0", "0.03"]))
            if attempt >= 5:
                self.wait_for_frame(process, 2 * attempt - 10)
            time.sleep(chance.uniform(0, 0.02))
            process.kill()
            process.wait()
        self.simulate("--resume")
        self.assertEqual(files(self.out), expected)

    def test_a_run_killed_in_its_first_write_starts_again(self):
        self.out.mkdir()
        (self.out / "settings.toml.partial0").write_text("version = ")
        self.simulate(*SMALL, "--t-end", 1, "--resume")
        self.assertEqual(files(self.out), self.unbroken(*SMALL, "--t-end", 1))

    def test_interrupts_checkpoint_and_exit(self):
        expected = self.unbroken(*LONG)
        for frame, sent in ((5, signal.SIGINT), (30, signal.SIGTERM)):
            process = self.start(*LONG, "--resume")
            self.wait_for_frame(process, frame)
            process.send_signal(sent)
            self.assertEqual(process.wait(), 1)
            self.assertIn("--resume", process.stderr.read())
        self.simulate("--resume")
        self.assertEqual(files(self.out), expected)

    def test_each_kind_of_run_can_be_extended(self):
        for kind in (["--level", "2"], ["--scheme", "paper", "--level", "2"],
                     ["--surface", "spectral"]):
            common = ["--mu", 10, "--bm", 8, "--lambda", 2, *kind, "--every", 0.1, "--overwrite"]
            expected = self.unbroken(*common, "--t-end", 0.6)
            self.simulate(*common, "--t-end", 0.3)
            self.simulate("--resume", "--t-end", 0.6)
            self.assertEqual(files(self.out), expected)

    def test_a_folder_with_a_run_is_left_alone_unless_asked(self):
        self.simulate(*SMALL, "--t-end", 1, "--every", 0.5)
        (self.out / "series2.csv").write_text("mine")
        before = files(self.out)
        self.simulate(*SMALL, "--t-end", 2, status=2, says="--overwrite")
        self.simulate("--resume", "--mu", 11, status=2, says="--mu 11")
        self.simulate("--resume", "--t-end", 0.5, status=2, says="before the checkpoint")
        self.simulate(*SMALL, "--t-end", 2, "--overwrite", "--mesh", "absent.obj", status=2)
        self.simulate("--resume", "--mu", "1e1")
        self.assertEqual(files(self.out), before)
        self.simulate(*SMALL, "--t-end", 0, "--overwrite")
        self.assertEqual((self.out / "series2.csv").read_text(), "mine")
        self.assertFalse((self.out / "shape_00001.vtu").exists())
        self.simulate("--resume", out=self.scratch / "empty", status=2, says="no run")

    def test_a_users_own_files_are_never_lost(self):
        self.out.mkdir()
        mine = {"settings.toml": b"# mine", "shape_7.vtu": b"1", "series.csv.partial_copy": b"2"}
        for name, content in mine.items():
            (self.out / name).write_bytes(content)
        self.simulate(*SMALL, "--t-end", 1, "--every", 0.5)
        self.simulate("--resume")
        mine["settings.toml.old"] = mine.pop("settings.toml")
        self.assertLessEqual(mine.items(), files(self.out).items())
        self.simulate("--bm", 0, "--lambda", 1, "--t-end", 1, "--mesh",
                      self.out / "shape_00002.vtu",
                      "--overwrite", status=2, says="--mesh")
        for name in ("checkpoint.bin", "shape_00001.vtu"):
            (self.out / name).unlink()
        self.simulate("--resume", status=2, says="no checkpoint")

    def test_two_processes_cannot_share_a_folder(self):
        process = self.start(*LONG)
        self.wait_for_frame(process, 0)
        process.send_signal(signal.SIGSTOP)
        self.simulate("--resume", status=2, says="another ferrodrop")

    def test_a_full_disk_leaves_the_last_checkpoint_whole(self):
        expected = self.unbroken(*LONG)
        self.simulate(*SMALL, "--t-end", 1, "--every", 0.5)
        saved = (self.out / "checkpoint.bin").read_bytes()
        # Later checkpoints have more nodes, and no longer fit.
        limit = (len(saved) + 100, len(saved) + 100)
        self.simulate("--resume", "--t-end", 40, "--checkpoint-every", 0, status=1,
                      says="checkpoint.bin",
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))
        self.simulate("--resume")
        self.assertEqual(files(self.out), expected)

    def test_an_unwritable_folder_is_refused(self):
        (self.scratch / "file").write_text("")
        self.simulate(*LONG, out=self.scratch / "file" / "out", status=2, says="cannot write")
        self.out.mkdir(mode=0o555)
        if not os.access(self.out, os.W_OK):
            self.simulate(*LONG, status=2, says="cannot write")

    def test_a_damaged_checkpoint_or_series_is_refused(self):
        self.simulate(*SMALL, "--t-end", 1, "--every", 0.5)
        for name, cause in (("series.csv", "whole rows"), ("checkpoint.bin", "checksum")):
            os.truncate(self.out / name, (self.out / name).stat().st_size - 9)
            before = files(self.out)
            self.simulate("--resume", status=2, says=cause)
            self.assertEqual(files(self.out), before)

    def test_a_series_with_fewer_columns_keeps_them(self):
        def keep_columns(count, text):
            return "".join(",".join(row.split(",")[:count]) + "\n" for row in text.splitlines())

        (self.scratch / "placed.toml").write_text("[[drop]]")
        common = [*SMALL, "--every", 0.5, "--config", self.scratch / "placed.toml"]
        expected = self.unbroken(*common, "--t-end", 1.5)
        self.simulate(*common, "--t-end", 0.5)
        for name, count in (("series.csv", 11), ("series_0.csv", 8)):
            (self.out / name).write_text(keep_columns(count, (self.out / name).read_text()))
            expected[name] = keep_columns(count, expected[name].decode()).encode()
        for end in (1, 1.5):
            self.simulate("--resume", "--t-end", end, says="keeps its 11 columns")
        self.assertEqual(files(self.out), expected)

    def test_a_series_with_other_columns_is_refused(self):
        self.simulate(*SMALL, "--t-end", 1, "--every", 0.5)
        text = (self.out / "series.csv").read_text()
        for changed, cause in ((text.replace("\n", ",7\n"), 'column "7"'),
                               (text.replace("t,a,b", "t,b,a"), 'column "b"'),
                               (text.replace("\n0.5,", "\n0.5,0.5,"), "1 whole rows")):
            (self.out / "series.csv").write_text(changed)
            before = files(self.out)
            self.simulate("--resume", "--t-end", 2, status=2, says=cause)
            self.assertEqual(files(self.out), before)

    def test_resuming_never_replaces_a_fit(self):
        self.out.mkdir()
        (self.out / "settings.toml").write_text("bm = 0\nlambda = 1\nt-end = 0\n")
        (self.out / "fit.csv").write_text("parameter,value,stderr,status\n")
        self.simulate("--resume", status=2, says="no checkpoint")

    def test_the_checkpoints_of_every_format_still_open(self):
        # Each was stopped at t = 0.5 of a run whose a/c is known at t = 1.
        folders = sorted((DATA / "checkpoints").iterdir())
        self.assertGreaterEqual(len(folders), 2)
        for folder in folders:
            out = shutil.copytree(folder, self.scratch / folder.name)
            self.simulate("--resume", "--t-end", 1, out=out)
            series = rows(out / "series.csv")
            self.assertEqual([row["t"] for row in series], [0, 0.5, 1])
            self.assertAlmostEqual(series[-1]["a"] / series[-1]["c"], 1.221004953, delta=2e-3)


if __name__ == "__main__":
    unittest.main()
