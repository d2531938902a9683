// Lets an example compare what it has found with what is exact.
#pragma once

#include <cmath>
#include <iomanip>
#include <iostream>
#include <string>

// Prints both, and says whether they agree to this relative error.
inline bool agrees(const std::string& name, double found, double exact, double tolerance) {
    const double error = std::abs(found / exact - 1);
    std::cout << name << ": " << std::setprecision(10) << found << " against " << exact
              << ", an error of " << std::setprecision(2) << error
              << (error <= tolerance ? "\n" : ", which is too large\n");
    return error <= tolerance;
}
