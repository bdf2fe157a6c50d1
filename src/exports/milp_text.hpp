#pragma once

// A MILP and its starting solution in the forms that general solvers read.

#include <string>

#include "milp/model.hpp"

namespace penstock::exports {

/// Free-format MPS.
std::string mps_text(const milp::Model& model);

/// The CPLEX LP format.
std::string lp_text(const milp::Model& model);

/// The starting solution, for `highs --read_solution_file`.
std::string highs_start_text(const milp::Model& model);

/// The starting solution, as the MST file of `gurobi_cl InputFile=`.
std::string gurobi_start_text(const milp::Model& model);

}  // namespace penstock::exports
