#include "study/scaling/replicate.hpp"

#include <fmt/format.h>

#include "model/fields.hpp"
#include "study/plan/change.hpp"

namespace penstock::study {
namespace {

/// Gives a part, and all that it refers to, the names of one copy.
template <class Part>
void rename(Part& part, const std::string& suffix) {
  part.name += suffix;
  model::Schema<Part>::fields([&]<class Member>(const model::Field& field, Member member) {
    using Value = model::ValueOf<Member>;
    if constexpr (std::is_same_v<Value, std::string>) {
      const bool refers = field.names != model::Names::nothing || field.key == "downstream";
      part.*member += refers && !(part.*member).empty() ? suffix : "";
    } else if constexpr (std::is_same_v<Value, std::vector<ReserveOffer>>) {
      for (ReserveOffer& offer : part.*member) {
        offer.product += suffix;
      }
    } else if constexpr (std::is_same_v<Value, std::vector<ConstraintTerm>>) {
      for (ConstraintTerm& term : part.*member) {
        term.resource += suffix;
      }
    }
  });
}

void add_copy(Case& grown, Case copy, const std::string& suffix) {
  model::for_each_named_group(copy, [&]<class Part>(std::vector<Part>& parts) {
    model::for_each_named_group(grown, [&]<class Other>(std::vector<Other>& all) {
      if constexpr (std::is_same_v<Part, Other>) {
        for (Part& part : parts) {
          rename(all.emplace_back(std::move(part)), suffix);
        }
      }
    });
  });
  for (std::size_t cut = 0; cut < copy.future_cost.size(); ++cut) {
    grown.future_cost[cut].cost += copy.future_cost[cut].cost;
    for (const VolumeCost& term : copy.future_cost[cut].terms) {
      grown.future_cost[cut].terms.push_back({term.reservoir + suffix, term.per_volume});
    }
  }
}

}  // namespace

Case replicate(const Case& problem, int copies) {
  constexpr double spread_of_fuel_prices = 0.02;
  Case grown = problem;
  if (problem.scenarios.empty()) {
    grown.demand_mw = scaled(problem.demand_mw, copies).values();
    grown.reserve_mw = scaled(problem.reserve_mw, copies);
  }
  for (int copy = 2; copy <= copies; ++copy) {
    const std::string suffix = fmt::format(" (copy {})", copy);
    for (const Scenario& scenario : problem.scenarios) {
      grown.scenarios.emplace_back(scenario).name += suffix;
    }
    if (problem.scenarios.empty()) {
      Case extra = problem;
      Change dearer;
      dearer.quantity = Quantity::fuel_price;
      dearer.factor = 1 + spread_of_fuel_prices * (copy - 1) / copies;
      apply_change(extra, dearer);
      add_copy(grown, std::move(extra), suffix);
    }
  }
  return grown;
}

}  // namespace penstock::study
