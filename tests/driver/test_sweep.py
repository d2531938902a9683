"""`ferrodrop sweep` on local cores and, where CTest sets FERRODROP_MPIEXEC, on MPI ranks."""
import csv
import os
import signal
import subprocess
import time
import unittest

from support import DRIVER, DriverTest, children, files, rows

MPIEXEC = os.environ.get("FERRODROP_MPIEXEC")
DROP = ["--mu", 10, "--level", 2, "--split", 0.35]
GRID = [*DROP, "--bm", "2,4.5,6", "--lambda", "1,2", "--t-end", 1, "--every", 1]
# Two cases that are still running long after their first rows.
LONG = [*DROP, "--bm", "2,3", "--lambda", 1, "--every", 1, "--t-end"]


class Sweep(DriverTest):
    def sweep(self, *arguments, out=None, **options):
        return self.call("sweep", *arguments, "--out", out or self.out, **options)

    def summary(self, column, out=None):
        with open((out or self.out) / "summary.csv", newline="") as file:
            return [row[column] for row in csv.DictReader(file)]

    def start(self, *arguments, ranks=0):
        launcher = [MPIEXEC, "-n", ranks] if ranks else []
        command = [*launcher, DRIVER, "sweep", *arguments, "--out", self.out]
        process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def finish(self, process, status):
        said = process.communicate(timeout=300)[1]
        self.assertEqual(process.returncode, status, said)
        return said

    def wait_for(self, *cases):
        deadline = time.monotonic() + 120
        while not all((self.out / case / "shape_00001.vtu").exists() for case in cases):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.005)

    def check_resumes_exactly(self):
        end = 2 + max(map(float, self.summary("t")))
        self.sweep(*LONG, end, says="2 to run")
        self.assertEqual(self.summary("status"), ["done", "done"])
        straight = self.scratch / "straight"
        self.simulate(*DROP, "--bm", 2, "--lambda", 1, "--every", 1, "--t-end", end, out=straight)
        self.assertEqual(rows(self.out / "bm=2" / "series.csv"), rows(straight / "series.csv"))

    def test_each_case_is_the_run_with_its_values(self):
        self.sweep(*GRID, "--jobs", 2)
        self.assertEqual(self.summary("bm"), ["2", "2", "4.5", "4.5", "6", "6"])
        self.assertEqual(self.summary("lambda"), ["1", "2"] * 3)
        single = self.scratch / "single"
        self.simulate(*DROP, "--bm", 4.5, "--lambda", 2, "--t-end", 1, "--every", 1, out=single)
        case = files(self.out / self.summary("case")[3])
        del case["log.txt"]
        self.assertEqual(case, files(single))
        for name, value in rows(single / "series.csv")[-1].items():
            self.assertEqual(float(self.summary(name)[3]), value)

    def test_a_second_sweep_runs_only_what_is_new(self):
        settings = self.scratch / "grid.toml"
        settings.write_text("bm = [2, 4.0]\nlambda = 1,2\nt-end = 0.5\nevery = 0.5\n")
        self.sweep(*DROP, "--config", settings, says="4 to run")
        series = self.out / "bm=4_lambda=1" / "series.csv"
        written = series.stat().st_mtime_ns
        self.sweep(*DROP, "--config", settings, "--bm", "2,3,4", says="4 done before, 2 to run")
        self.assertEqual(self.summary("status"), ["done"] * 6)
        self.sweep(*DROP, "--config", settings, "--noise", 0.01, status=2, says="conflicts")
        self.sweep(*DROP, "--config", settings, "--t-end", 0.2, status=2, says="lies before")
        self.assertEqual(series.stat().st_mtime_ns, written)
        self.sweep(*DROP, "--config", settings, "--noise", 0.01, "--overwrite", says="4 to run")

    def test_failed_cases_leave_the_others_alone(self):
        self.sweep(*DROP, "--bm", "20,-1,1", "--lambda", 1, "--t-end", 5, "--every", 5,
                   "--max-nodes", 170, "--jobs", 1, status=1)
        self.assertEqual(self.summary("status"), ["failed", "failed", "done"])
        self.assertIn("nodes", self.summary("message")[0])
        self.assertIn("must not be negative", self.summary("message")[1])

    def test_bad_lists_are_refused(self):
        for values, message in [("5,1O", "a list such as"), ("5,", "a list such as"),
                                ("5,5.0", "twice"), ("-1,-2", "negative")]:
            self.sweep(*DROP, "--lambda", 1, "--t-end", 1, f"--bm={values}", status=2, says=message)
        self.assertFalse(self.out.exists())

    def test_a_stopped_sweep_resumes(self):
        process = self.start(*LONG, 1e5, "--jobs", 2)
        self.wait_for("bm=2", "bm=3")
        process.terminate()
        self.assertIn("2 unfinished", self.finish(process, 1))
        self.check_resumes_exactly()

    @unittest.skipUnless(os.path.exists(f"/proc/self/task/{os.getpid()}/children"), "needs Linux")
    def test_a_crashed_case_ends_nothing_else(self):
        process = self.start(*DROP, "--bm", 2, "--lambda", 1, "--every", 1, "--t-end", "20000,1",
                             "--jobs", 1)
        self.wait_for("t-end=20000")
        os.kill(children(process.pid)[0], signal.SIGKILL)
        self.finish(process, 1)
        self.assertEqual(self.summary("status"), ["failed", "done"])
        self.assertIn("signal 9", self.summary("message")[0])

    @unittest.skipUnless(MPIEXEC, "needs MPI")
    def test_ranks_give_the_serial_table(self):
        serial = self.scratch / "serial"
        self.sweep(*GRID, "--jobs", 1, out=serial)
        for ranks in (2, 3):
            self.finish(self.start(*GRID, "--overwrite", ranks=ranks), 0)
            self.assertEqual((self.out / "summary.csv").read_text(),
                             (serial / "summary.csv").read_text())
        said = self.finish(self.start(*GRID, "--noise", 0.1, ranks=2), 2)
        self.assertEqual(said.count("conflicts"), 1)

    @unittest.skipUnless(MPIEXEC and os.path.exists(f"/proc/self/task/{os.getpid()}/children"),
                         "needs MPI and Linux")
    def test_a_signal_to_one_rank_stops_them_all(self):
        process = self.start(*LONG, 1e5, ranks=2)
        self.wait_for("bm=2", "bm=3")
        # MPICH starts its ranks through a proxy.
        rank = children(process.pid)[-1]
        while not os.path.samefile(f"/proc/{rank}/exe", DRIVER):
            rank = children(rank)[-1]
        os.kill(rank, signal.SIGTERM)
        self.assertIn("2 unfinished", self.finish(process, 1))
        self.check_resumes_exactly()


if __name__ == "__main__":
    unittest.main()
