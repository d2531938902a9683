"""Small drops beside large ones, over long times, against the axisymmetric surface."""
import unittest

from test_neighbours import RINGS, PairTest, pair


class SmallDrops(PairTest):
    def compare(self, text):
        self.run_with(text, *RINGS)
        exact = [self.last("_0"), self.last("_1")]
        self.run_with(text)
        for drop, name, share in [(0, "fz", 0.01), (1, "fz", 0.01), (1, "gap", 0.02),
                                  (1, "vz", 0.02), (0, "a", 0.005), (1, "a", 0.005)]:
            self.check(self.last(f"_{drop}")[name], exact[drop][name], share)

    def test_a_satellite_drifts_the_right_way(self):
        self.compare("mu = 10\nbm = 3\nlambda = 1\nt-end = 12\nevery = 3\n"
                     + pair(1.25, radius=0.02))
        self.check(self.last("_1")["gap"], 0.2019, 0.02)

    def test_unequal_drops_come_to_rest_against_each_other(self):
        self.compare("mu = 8\nbm = 4\nlambda = 1\nt-end = 12\nevery = 3\ncontact = 'repel'\n"
                     + pair(1.8, radius=0.4, lambda_=5))
        self.check(self.last("_0")["vz"], 0.00279, 0.02)


if __name__ == "__main__":
    unittest.main()
