"""Runs the distributed example on 1, 2 and 3 ranks: same_drop.py PROGRAM MPIEXEC."""
import subprocess
import sys
import unittest

PROGRAM, MPIEXEC = sys.argv[1:3]


def rows_on(ranks: int) -> list[list[float]]:
    printed = subprocess.check_output([MPIEXEC, "-n", str(ranks), PROGRAM, "3"], timeout=300)
    return [[float(word) for word in line.split()] for line in printed.splitlines()]


class SameDrop(unittest.TestCase):
    def test_ranks_agree_with_one_and_with_the_reference(self) -> None:
        serial = rows_on(1)
        self.assertEqual([row[0] for row in serial], [0, 1.5, 3])
        self.assertAlmostEqual(serial[-1][1] / serial[-1][3], 1.174124917, delta=1e-3)
        for ranks in (2, 3):
            for row, expected in zip(rows_on(ranks), serial, strict=True):
                for value, exact in zip(row, expected, strict=True):
                    self.assertAlmostEqual(value, exact, delta=1e-10)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
