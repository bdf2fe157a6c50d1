#pragma once

// The envelopes of the resources, added up in each way that a proof needs.

#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "model/diagnosis/envelope.hpp"
#include "model/name_index.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model {

struct Interval {
  double least = 0;
  double most = 0;
};

/// In MW, for one step.
struct Supply {
  double least = 0;
  double most = 0;
  double most_reserve = 0;
  double most_with_reserve = 0;    ///< output and spinning reserve together
  double most_with_products = 0;   ///< and the upward products as well
  double least_less_products = 0;  ///< output less the downward products
  double most_rise = 0;
  double most_fall = 0;
};

struct Totals {
  /// The names in `problem` must outlive it.
  explicit Totals(const Case& problem);

  /// Thermal units have the same envelopes in every scenario; the others may not.
  void add_thermal(const Case& problem, Proofs& proofs);
  void add_others(const Case& problem, Proofs& proofs);

  std::vector<Supply> all;
  std::vector<Interval> hydro;
  HourlyTable most_of_product;   ///< [product][step]
  std::vector<Interval> by_bus;  ///< [bus * steps + step]; empty without buses
  /// The steps of each resource that a hard constraint names.
  std::map<std::pair<ResourceKind, std::string_view>, std::vector<Capability>> constrained;

 private:
  template <typename Unit>
  void add(const Unit& unit, const Envelope& bounds, const Case& problem, Proofs& proofs);

  NameIndex buses_;
  NameIndex products_;
};

/// The bounds on the sum of all output in a step, which prices on shortfalls widen.
std::vector<Interval> served_demand(const Case& problem);

}  // namespace penstock::model
