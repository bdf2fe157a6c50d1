#pragma once

// How the public types travel between ranks.

#include "parallel/archive.hpp"
#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::parallel {

template <bool Reading>
void fields(Archive<Reading>& archive, Series& series) {
  bool constant = series.is_constant();
  std::vector<double> values = series.values();
  archive(constant, values);
  if constexpr (Reading) {
    series = constant ? Series(values[0]) : Series(std::move(values));
  }
}

template <bool Reading>
void fields(Archive<Reading>& archive, Prices& prices) {
  archive(prices.energy, prices.reserve);
}

// Each binding names every member, so a member added to a type fails to compile until it is here.

template <bool Reading>
void fields(Archive<Reading>& archive, ThermalUnit& unit) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x] = unit;
  archive(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x);
}

template <bool Reading>
void fields(Archive<Reading>& archive, HydroUnit& unit) {
  auto& [a, b, c, d, e, f] = unit;
  archive(a, b, c, d, e, f);
}

template <bool Reading>
void fields(Archive<Reading>& archive, RenewableUnit& unit) {
  auto& [a, b, c] = unit;
  archive(a, b, c);
}

template <bool Reading>
void fields(Archive<Reading>& archive, StorageUnit& unit) {
  auto& [a, b, c, d, e, f, g, h] = unit;
  archive(a, b, c, d, e, f, g, h);
}

template <bool Reading>
void fields(Archive<Reading>& archive, Exchange& tie) {
  auto& [a, b, c, d, e] = tie;
  archive(a, b, c, d, e);
}

template <bool Reading>
void fields(Archive<Reading>& archive, Reservoir& lake) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l] = lake;
  archive(a, b, c, d, e, f, g, h, i, j, k, l);
}

template <bool Reading>
void fields(Archive<Reading>& archive, Case& problem) {
  auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o] = problem;
  archive(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
}

}  // namespace penstock::parallel
