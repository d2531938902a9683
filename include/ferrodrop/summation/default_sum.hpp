/// The summation that operators use unless they are given another.
#pragma once

#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop {

using DefaultSum = SymmetricSum;

}  // namespace ferrodrop
