#pragma once

#include <algorithm>

#include "io/text/words.hpp"
#include "study/plan/change.hpp"

namespace penstock::study {

/// Calls `visit` with each part of the case that the change acts on.
template <class AnyCase, class Visit>
void for_each_selected(AnyCase& problem, const Change& change, const Visit& visit) {
  const Selection& chosen = change.selection;
  const auto has_label = [](const std::string& wanted, const std::string& label) {
    return wanted.empty() || io::lower_case(wanted) == io::lower_case(label);
  };
  const auto is_named = [&](const std::string& name) {
    return chosen.units.empty() || std::ranges::count(chosen.units, name) > 0;
  };
  const auto visit_if = [&](bool applies, auto& parts) {
    for (auto& part : parts) {
      if (applies && chosen.kind.empty() && chosen.fuel.empty() && is_named(part.name)) {
        visit(part);
      }
    }
  };
  using enum Quantity;
  const Quantity quantity = change.quantity;
  for (auto& unit : problem.thermal) {
    if ((quantity == fuel_price || quantity == ramp || quantity == outage) &&
        has_label(chosen.kind, unit.kind) && has_label(chosen.fuel, unit.fuel) &&
        is_named(unit.name)) {
      visit(unit);
    }
  }
  const bool named_outage = quantity == outage && !chosen.units.empty();
  visit_if(quantity == water || named_outage, problem.hydro);
  visit_if(quantity == water || quantity == inflow || named_outage, problem.reservoirs);
  visit_if(quantity == renewables || named_outage, problem.renewables);
  visit_if(quantity == exchange_price || named_outage, problem.exchanges);
  visit_if(named_outage, problem.storage);
  visit_if(quantity == demand, problem.buses);
  visit_if(quantity == product, problem.reserve_products);
  visit_if(quantity == constraint_limit, problem.constraints);
  visit_if(quantity == line_limit || quantity == line_outage, problem.lines);
  visit_if(quantity == line_limit || named_outage, problem.links);
}

}  // namespace penstock::study
