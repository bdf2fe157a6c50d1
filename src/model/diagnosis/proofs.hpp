#pragma once

// The proofs that tie resources together. Each takes one scenario in steps, whose resources have
// no conflict of their own.

#include "model/diagnosis/totals.hpp"
#include "network/grid.hpp"
#include "network/screen.hpp"

namespace penstock::model {

/// Demand and spinning reserve in each step; changes of demand; hydro budgets.
void prove_balance(const Case& problem, const Totals& totals, Proofs& proofs);
void prove_products(const Case& problem, const Totals& totals, Proofs& proofs);
void prove_constraints(const Case& problem, const Totals& totals, Proofs& proofs);
void prove_islands(const Case& problem, const Totals& totals, const network::Grid& grid,
                   Proofs& proofs);
/// Needs islands that can balance.
void prove_lines(const Case& problem, const Totals& totals, const network::Grid& grid,
                 const network::Screen& screen, Proofs& proofs);

}  // namespace penstock::model
