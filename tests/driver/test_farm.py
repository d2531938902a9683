"""Scripts under a launcher, whose tasks run commands of their own or share some."""
import csv
import os
import subprocess
import unittest

from support import DRIVER, DriverTest, rows

MPIEXEC = os.environ.get("FERRODROP_MPIEXEC")
SCRIPT = """set -e
rank=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}
drop() { "$FERRODROP" "$@" --mu 10 --lambda 1 --level 1 --split 0 --t-end 0.1 --every 0.1; }
"""


@unittest.skipUnless(MPIEXEC, "needs MPI")
class Farm(DriverTest):
    def launch(self, *words, status=0, **variables):
        done = subprocess.run([MPIEXEC, *words], cwd=self.scratch, env=os.environ | variables,
                              capture_output=True, text=True, timeout=200)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertEqual(list(self.scratch.glob(".ferrodrop*")), [])
        return done.stderr

    def farm(self, lines, **options):
        return self.launch("-n", "2", "bash", "-c", SCRIPT + lines + "\ntrue", **options)

    def check_sweep(self, folder, values):
        with open(self.scratch / folder / "summary.csv", newline="") as file:
            self.assertEqual([(row["bm"], row["status"]) for row in csv.DictReader(file)],
                             [(value, "done") for value in values])
        for value in values:
            self.assertEqual(rows(self.scratch / folder / f"bm={value}/series.csv")[-1]["t"], 0.1)

    def test_each_task_runs_any_number_of_its_own_commands(self):
        self.farm("drop run --bm 1 --out first$rank\n"
                  "if [ $rank = 1 ]; then drop run --bm 2 --out second; fi\n"
                  "drop sweep --bm 1,$((rank + 2)) --out sweep$rank")
        for name in ("first0", "first1", "second"):
            self.assertEqual(rows(self.scratch / name / "series.csv")[-1]["t"], 0.1)
        self.check_sweep("sweep0", ["1", "2"])
        self.check_sweep("sweep1", ["1", "3"])

    def test_different_sweeps_stay_whole_even_if_mpi_joins_them(self):
        for mode in ("together", "separate"):
            self.farm(f"drop sweep --bm 1,2,3,$((rank + 4)) --out {mode}$rank",
                      FERRODROP_TASKS=mode)
            self.check_sweep(f"{mode}0", ["1", "2", "3", "4"])
            self.check_sweep(f"{mode}1", ["1", "2", "3", "5"])

    def test_scripts_share_one_command_and_run_a_second_one_once(self):
        (self.scratch / "pair.toml").write_text("[[drop]]\n[[drop]]\ncentre = [0, 0, 4]\n")
        said = self.farm("drop run --bm 1 --config pair.toml --out pair\n"
                         "drop sweep --bm 1,2 --out grid\ntest -f grid/bm=2/series.csv")
        self.assertEqual(said.count("the results are in pair"), 1)
        self.assertEqual(said.count("2 done, 0 failed"), 1)
        self.assertEqual(said.count("another task does this command alone"), 1)
        self.check_sweep("grid", ["1", "2"])

    def test_a_task_that_waits_hears_of_a_failure(self):
        self.farm("drop run --bm 1 --out one\n"
                  "if drop sweep --bm=-1,1 --out grid; then exit 7; fi")

    def test_an_unknown_mode_is_refused(self):
        self.launch("-n", "2", DRIVER, "run", status=2, FERRODROP_TASKS="some")


if __name__ == "__main__":
    unittest.main()
