#pragma once

// How the public types travel between ranks.

#include "model/fields.hpp"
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

/// The parts of a case travel by their schemas, so a field that files hold reaches every rank.
template <bool Reading, class Part>
requires requires { sizeof(model::Schema<Part>); }
void fields(Archive<Reading>& archive, Part& part) {
  model::Schema<Part>::fields([&](const model::Field&, auto member) { archive(part.*member); });
  if constexpr (std::is_same_v<Part, Case>) {
    model::for_each_group(part, [&](auto& group) { archive(group); });
  } else {
    archive(part.name);
  }
}

}  // namespace penstock::parallel
