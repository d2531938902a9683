"""Tables as ImageJ and TrackMate write them."""
import csv
import unittest

from support import DATA, DriverTest

EQUILIBRIA = ["--radius", 1e-4]
RECORDING = ["--radius", "50um", "--viscosity", 0.01, "--mu", 6]


class ImageTables(DriverTest):
    def fit(self, name, *arguments):
        said = self.call("fit", DATA / "files" / name, *arguments, "--model", "spheroid",
                         "--out", self.out, "--overwrite")
        self.assertNotIn("ASSUMED", said)
        with open(self.out / "fit.csv", newline="") as file:
            return {row["parameter"]: float(row["value"]) for row in csv.DictReader(file)}

    def test_a_height_is_not_the_field(self):
        for name in ("table_clean.csv", "table_height.csv"):
            self.assertAlmostEqual(self.fit(name, *EQUILIBRIA)["mu"], 8.03, delta=5e-3)

    def test_recordings_give_the_same_viscosity(self):
        for table in (["table_recording.csv"],
                      ["table_four_headers.csv", "--time-column", "POSITION_T",
                       "--aspect-column", "ELLIPSE_ASPECTRATIO"],
                      ["table_slices.csv", "--aspect-column", "AR", "--time-column", "Slice",
                       "--time-unit", "40 ms"]):
            self.assertAlmostEqual(self.fit(*table, *RECORDING)["lambda"], 1.99, delta=5e-3)


if __name__ == "__main__":
    unittest.main()
