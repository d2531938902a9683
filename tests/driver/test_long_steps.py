"""Steps over many turns of a field, together with those of a very viscous drop."""
import unittest

from support import DriverTest, rows


class LongSteps(DriverTest):
    def test_a_very_viscous_drop_in_a_fast_field_has_the_shape_of_the_averaged_one(self):
        def last_row(*field):
            self.simulate("--mu", 10, "--bm", 15, "--lambda", 1e4, "--level", 2, "--split", 0,
                          "--axes", 1.3, 1, 0.8, "--t-end", 3000, "--every", 1000, "--overwrite",
                          "--field", *field)
            return rows(self.out / "series.csv")[-1]

        fast, averaged = last_row("rotating", "--omega", 10), last_row("averaged")
        for axis in "abc":
            self.assertAlmostEqual(fast[axis], averaged[axis], delta=2e-4)
        # The field makes 4800 turns.
        self.assertLess(fast["evaluations"], 2000)


if __name__ == "__main__":
    unittest.main()
