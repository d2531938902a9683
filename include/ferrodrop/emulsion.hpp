/// What an emulsion in a periodic cell needs beside `ferrodrop.hpp`.
#pragma once

#include "ferrodrop/analysis/bulk_stress.hpp"
#include "ferrodrop/analysis/chains.hpp"
#include "ferrodrop/analysis/time_means.hpp"
#include "ferrodrop/mesh/starts/random_centres.hpp"
#include "ferrodrop/physics/flow/periodic_cell.hpp"
