#pragma once

#include "model/rules.hpp"
#include "penstock/case.hpp"

namespace penstock::model {

/// What a renewable has in a step and does not give. One with a steady maximum and a positive price
/// stands for a plant that burns fuel, as in PyPSA's networks, and loses nothing by waiting.
inline double curtailed_mw(const RenewableUnit& unit, int step, double given_mw) {
  const double unused = unit.maximum_mw[step] - given_mw;
  const bool is_fuelled = unit.maximum_mw.is_constant() && unit.price[step] > 0;
  return unused > tolerance && unused < unlimited && !is_fuelled ? unused : 0;
}

}  // namespace penstock::model
