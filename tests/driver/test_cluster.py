"""What the driver meets on a cluster: bound threads, shared folders and launchers."""
import fcntl
import os
import pathlib
import platform
import shutil
import subprocess
import time
import unittest

from support import DRIVER, SMALL, DriverTest, children, files, rows

ENDLESS = ["--mu", "10", "--bm", "8", "--lambda", "2", "--t-end", "1e6", "--every", "1"]
CORES = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
THREADED = b"omp_get" in pathlib.Path(DRIVER).read_bytes()


def cores_of(process):
    threads = pathlib.Path(f"/proc/{process}/task").iterdir()
    return set().union(*(os.sched_getaffinity(int(thread.name)) for thread in threads))


class Cluster(DriverTest):
    def running(self, arguments, awaited, **variables):
        plain = {name: value for name, value in os.environ.items()
                 if not name.startswith(("OMP_", "GOMP_"))}
        process = subprocess.Popen([DRIVER, *arguments, "--out", self.out], env=plain | variables,
                                   stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        deadline = time.monotonic() + 120
        while not all((self.out / case / "shape_00001.vtu").exists() for case in awaited):
            self.assertIsNone(process.poll())
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
        return process

    @unittest.skipUnless(len(CORES) > 1 and THREADED, "needs two cores and OpenMP")
    def test_bound_threads_keep_their_cores(self):
        process = self.running(["run", *ENDLESS], ["."], OMP_PROC_BIND="true")
        self.assertEqual(cores_of(process.pid), CORES)

    @unittest.skipUnless(len(CORES) > 1, "needs two cores")
    def test_the_cases_of_a_sweep_do_not_share_one_core(self):
        process = self.running(["sweep", *ENDLESS, "--omega", "1,2", "--field", "rotating",
                                "--jobs", "2"], ["omega=1", "omega=2"], OMP_PLACES="threads")
        self.assertEqual([cores_of(case) for case in children(process.pid)], [CORES, CORES])

    def test_the_lock_is_on_a_regular_file(self):
        self.running(["run", *ENDLESS], ["."])
        with open(self.out / ".ferrodrop.lock", "r+") as lock, self.assertRaises(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)

    @unittest.skipUnless(os.environ.get("FERRODROP_MPIEXEC"), "needs MPI")
    def test_tasks_that_mpi_has_not_joined_are_refused(self):
        self.call("sweep", *ENDLESS, "--out", self.out, status=2, says="srun --mpi=pmix",
                  env=os.environ | {"SLURM_STEP_NUM_TASKS": "4"})
        self.assertFalse(self.out.exists())

    @unittest.skipUnless(os.environ.get("FERRODROP_MPIEXEC"), "needs MPI")
    def test_a_run_shares_its_drops_and_resumes_on_any_number_of_ranks(self):
        settings = self.scratch / "row.toml"
        drops = "".join(f"[[drop]]\ncentre = [{k % 2}, 0, {3 * k}]\n" for k in range(3))
        settings.write_text(f"mu=10\nbm=3\nlambda=2\nlevel=2\nsplit=0\nevery=0.5\n{drops}")

        def on(ranks, out, end, *more, status=0):
            done = subprocess.run([os.environ["FERRODROP_MPIEXEC"], "-n", str(ranks), DRIVER, "run",
                                   "--config", settings, "--out", out, "--t-end", str(end),
                                   "--resume", *more], capture_output=True, text=True, timeout=200)
            self.assertEqual(done.returncode, status, done.stderr)
            return done.stderr

        self.simulate("--config", settings, "--t-end", 2)
        whole, halves, mixed = (self.scratch / name for name in ("whole", "halves", "mixed"))
        self.assertEqual(on(2, whole, 2).count("the results are in"), 1)
        for end in (1, 2):
            on(2, halves, end)
        self.assertEqual(files(halves), files(whole))
        for ranks, end in ((1, 0.5), (3, 1), (2, 1.5)):
            on(ranks, mixed, end)
        self.assertIn("only 3 of the 4 ranks work", on(4, mixed, 2))
        for name in ("series.csv", "series_2.csv"):
            for folder in (whole, mixed):
                for row, exact in zip(rows(folder / name), rows(self.out / name), strict=True):
                    for column in {"a", "c", "z", "energy", "fz"} & set(exact):
                        self.assertAlmostEqual(row[column], exact[column], delta=2e-4)
        self.assertIn("conflicts", on(2, whole, 3, "--bm", "4", status=2))

    @unittest.skipUnless(os.environ.get("FERRODROP_MPIEXEC"), "needs MPI")
    def test_walls_saturation_fields_and_events_are_the_same_on_ranks(self):
        coarse = "level = 2\nsplit = 0.35\nmin-edge = 0.07\nt-end = 1\nevery = 0.5\n"
        cases = {
            "mu = 4\nbm = 2\nlambda = 2\nsaturation = 5\ngravity = 0.5\nfloor = -1.3\n"
            "contact = 'repel'\nfilm = 0.2\nelasticity = 0.1\ncoverage = 0.3\npeclet = 2\n":
                ([0, 0, 0], [2.15, 0, 0]),
            "mu = 10\nbm = 5\nlambda = 1\ncontact = 'merge'\nfilm = 0.12\n":
                ([0, 0, 0], [0, 0, 2.2], [5, 0, 0])}
        settings, shared = self.scratch / "case.toml", self.scratch / "shared"
        for text, centres in cases.items():
            drops = "".join(f"[[drop]]\ncentre = {c}\n" for c in centres)
            settings.write_text(coarse + text + drops)
            self.simulate("--config", settings, "--overwrite")
            subprocess.run([os.environ["FERRODROP_MPIEXEC"], "-n", "2", DRIVER, "run", "--config",
                            settings, "--out", shared, "--overwrite"], check=True, timeout=200)
            found = rows(shared / "drops.csv")
            self.assertEqual([row["t"] for row in found].count(1), 2)
            for row, exact in zip(found, rows(self.out / "drops.csv"), strict=True):
                for column in {"id", "a", "c", "x", "z", "surfactant_max"} & set(exact):
                    self.assertAlmostEqual(row[column], exact[column], delta=2e-4)

    @unittest.skipUnless(platform.machine() == "x86_64" and shutil.which("qemu-x86_64")
                         and "LSAN_OPTIONS" not in os.environ, "needs qemu-user")
    def test_an_older_processor_is_named(self):
        done = subprocess.run(["qemu-x86_64", "-cpu", "core2duo", DRIVER, "run", *SMALL,
                               "--t-end", "0.01", "--every", "1", "--out", self.out],
                              capture_output=True, text=True,
                              env=os.environ | {"OMP_WAIT_POLICY": "passive"})
        # A build without -march just runs.
        self.assertIn(done.returncode, (0, 1))
        self.assertEqual("built for another processor" in done.stderr, done.returncode == 1)


if __name__ == "__main__":
    unittest.main()
