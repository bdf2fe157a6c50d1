#pragma once

// The whole library except the MPI form of `solve`, which is in penstock/mpi.hpp.

#include "penstock/case.hpp"
#include "penstock/error.hpp"
#include "penstock/files.hpp"
#include "penstock/options.hpp"
#include "penstock/result.hpp"
#include "penstock/schedule.hpp"
#include "penstock/series.hpp"
#include "penstock/solve.hpp"
#include "penstock/version.hpp"
