// Converged equilibria and growth rates, from the solvers that gave the reference runs.
#pragma once

#include "support/reference.hpp"

namespace reference {

// Equilibria along z: mu, Bm, length over width, and the second-moment a/c.
inline const Rows<4> equilibria{
    {10, 2, 1.12145684, 1.12157643},    {10, 5, 1.4619962, 1.463661002},
    {10, 10, 4.217901499, 4.151063195}, {10, 20, 9.02110247, 8.66662615},
    {30, 3, 1.443922179, 1.445551869},  {30, 3.5, 1.727612292, 1.731689939},
};

// The averaged field with mu = 10 and lambda = 7.6: Bm, a, c, and the growth rates of n = 2 to 6.
inline const Rows<8> starfish{
    {5, 1.04680203, 0.9125799352, -0.08501781298, -0.1426675015, -0.1989006258, -0.2548374865,
     -0.3106628221},
    {10, 1.105979244, 0.8175360967, -0.05126790734, -0.0995255151, -0.1481471603, -0.1977555437,
     -0.2481165865},
    {15, 1.18314543, 0.7143859167, -0.01765121296, -0.05448841753, -0.0932917882, -0.1344428707,
     -0.1774044485},
    {17, 1.22070749, 0.6711147314, -0.004716908618, -0.03649554111, -0.07076037184, -0.1078514893,
     -0.1471732453},
    {20, 1.285703838, 0.605027929, 0.01340291051, -0.01044979047, -0.03744186826, -0.06783018544,
     -0.1009906561},
    {25, 1.417585649, 0.4978972384, 0.037430656, 0.02687180477, 0.01219031935, -0.006443893423,
     -0.02837857647},
    {30, 1.567146003, 0.4077412421, 0.05035573825, 0.05170717995, 0.04784552306, 0.03966125373,
     0.02796311967},
    {35, 1.711950747, 0.3419474228, 0.05318342398, 0.06390866799, 0.06862853093, 0.06867182067,
     0.06501586526},
};

// The same drop: n, and the Bm at which that mode starts to grow.
inline const Rows<2> onsets{
    {2, 17.75227553}, {3, 21.27704895}, {4, 23.65826665}, {5, 25.5969571}, {6, 27.29611851},
};
// Mode 2 stops growing here.
inline constexpr double reentry = 77.59532481;

// The first fold of the branch along z with mu = 30.
inline constexpr double fold_bond = 3.684510448;
inline constexpr double fold_aspect = 2.215671395;

}  // namespace reference
