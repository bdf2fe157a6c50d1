#include <algorithm>
#include <functional>
#include <set>

#include "model/budgets.hpp"
#include "model/diagnosis/proofs.hpp"
#include "model/fields.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

/// Units that share in a cause, with the MW of each.
class Culprits {
 public:
  void add(const std::string& name, double mw) {
    if (mw > tolerance) {
      shares_.emplace_back(mw, name);
      total_ += mw;
    }
  }

  /// `; 80 MW CAUSE ("A" 50, "B" 30)`, or nothing if there are none.
  std::string clause(std::string_view cause) {
    constexpr std::size_t most_named = 4;
    std::ranges::sort(shares_, std::greater<>());
    std::string names;
    for (std::size_t i = 0; i < std::min(shares_.size(), most_named); ++i) {
      names += fmt::format("{}{} {}", i > 0 ? ", " : "", in_quotes(shares_[i].second),
                           amount(shares_[i].first));
    }
    if (shares_.size() > most_named) {
      names += fmt::format(" and {} more", shares_.size() - most_named);
    }
    return names.empty() ? "" : fmt::format("; {} MW {} ({})", amount(total_), cause, names);
  }

 private:
  std::vector<std::pair<double, std::string>> shares_;
  double total_ = 0;
};

class Balance {
 public:
  Balance(const Case& problem, const Totals& totals, Proofs& proofs)
      : case_(problem),
        all_(totals.all),
        hydro_(totals.hydro),
        served_(served_demand(problem)),
        proofs_(proofs),
        say_(proofs.say) {}

  void prove() {
    check_levels();
    if (proofs_.empty()) {
      check_changes();
    }
    if (proofs_.empty()) {
      check_water();
    }
  }

 private:
  template <typename Unit>
  Capability can(const Unit& unit, int t) const {
    return envelope(unit, case_, say_).hours[t];
  }

  std::string capacity_out_of_reach(int t, bool with_reserve) const {
    const auto reach = [&](const auto& unit) {
      const Capability bounds = this->can(unit, t);
      return with_reserve && unit.provides_reserve ? bounds.most_with_room : bounds.most;
    };
    Culprits kept_off;
    Culprits slow;
    Culprits dry;
    for (const auto& unit : case_.thermal) {
      const double most = reach(unit);
      (most > 0 ? slow : kept_off).add(unit.name, unit.maximum_mw[t] - most);
    }
    for (const auto& unit : case_.hydro) {
      dry.add(unit.name, unit.maximum_mw[t] - reach(unit));
    }
    for (const auto& unit : case_.storage) {
      dry.add(unit.name, unit.maximum_mw - reach(unit));
    }
    return kept_off.clause("is kept off by minimum down times, must-not-run windows or starts") +
           slow.clause(!with_reserve ? "is out of reach of ramp, start-up and shut-down limits"
                                     : "is out of reach of ramp, start-up and reserve limits") +
           dry.clause("lacks the energy");
  }

  std::string forced_output(int t) const {
    Culprits must_run;
    Culprits held_on;
    Culprits others;
    for (const auto& unit : case_.thermal) {
      (must_run_hours(unit, case_.hours)[t] != 0 ? must_run : held_on)
          .add(unit.name, can(unit, t).least);
    }
    for (const auto& unit : case_.hydro) {
      others.add(unit.name, can(unit, t).least);
    }
    for (const auto& unit : case_.renewables) {
      others.add(unit.name, unit.minimum_mw[t]);
    }
    return must_run.clause("is from must-run units") +
           held_on.clause("is from units held on by minimum times or ramp limits") +
           others.clause("is from renewable minimums and hydro budgets");
  }

  void check_levels() {
    const auto& demand = case_.demand_mw;
    const auto& reserve = case_.reserve_mw;
    const bool is_short =
        !case_.unserved_price &&
        proofs_.report(
            "demand cannot be met", [&](int t) { return demand[t] - all_[t].most; },
            [&](int t) {
              return fmt::format("demand is {} MW, and at most {} MW can be supplied{}",
                                 amount(demand[t]), amount(all_[t].most),
                                 capacity_out_of_reach(t, false));
            });
    if (!case_.surplus_price) {
      proofs_.report(
          "must-run output exceeds demand", [&](int t) { return all_[t].least - demand[t]; },
          [&](int t) {
            return fmt::format("demand is {} MW, and supply is at least {} MW{}", amount(demand[t]),
                               amount(all_[t].least), forced_output(t));
          });
    }
    if (!case_.reserve_shortfall_price && !is_short) {
      proofs_.report(
          "reserve cannot be met", [&](int t) { return reserve[t] - most_reserve(t); },
          [&](int t) {
            return fmt::format(
                "{} MW is required, and with a demand of {} MW at most {} MW can be held{}",
                amount(reserve[t]), amount(case_.demand_mw[t]), amount(most_reserve(t)),
                capacity_out_of_reach(t, true));
          });
    }
  }

  double most_reserve(int t) const {
    return std::min(all_[t].most_reserve, all_[t].most_with_reserve - served_[t].least);
  }

  void check_changes() {
    if (case_.unserved_price || case_.surplus_price) {
      return;
    }
    for (const bool rising : {true, false}) {
      const auto change = [&](int t) {
        return (case_.demand_mw[t] - case_.demand_mw[t - 1]) * (rising ? 1 : -1);
      };
      const auto most = [&](int t) { return rising ? all_[t].most_rise : all_[t].most_fall; };
      proofs_.report(
          fmt::format("demand {} faster than the units can ramp", rising ? "rises" : "falls"),
          [&](int t) { return t > 0 ? change(t) - most(t) : 0.0; },
          [&](int t) {
            return fmt::format(
                "it goes from {} to {} MW, and ramp, start-up and shut-down limits allow a {} of "
                "{} MW",
                amount(case_.demand_mw[t - 1]), amount(case_.demand_mw[t]),
                rising ? "rise" : "fall", amount(most(t)));
          });
    }
  }

  /// Weighs the hydro budgets against demand, in each way of dividing the hours that units use.
  void check_water() {
    constexpr std::size_t most_divisions = 4;
    std::set<std::pair<int, int>> divisions;
    for (const auto& unit : case_.hydro) {
      if (proofs_.empty() && divisions.size() < most_divisions &&
          divisions.emplace(unit.period_hours, unit.first_period_hours).second) {
        check_water(energy_budgets(unit, case_.hours));
      }
    }
  }

  void check_water(const std::vector<Budget>& blocks) {
    std::vector<double> available(blocks.size(), 0.0);  // the budgets that reach into a block
    std::vector<double> due(blocks.size(), 0.0);        // those that lie within it
    for (const auto& unit : case_.hydro) {
      for (const auto& [begin, end, energy] : energy_budgets(unit, case_.hours)) {
        auto k = std::ranges::upper_bound(blocks, begin, {}, &Budget::end) - blocks.begin();
        due[k] += end <= blocks[k].end ? energy : 0.0;
        for (; k < std::ssize(blocks) && blocks[k].begin < end; ++k) {
          available[k] += energy;
        }
      }
    }
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      check_water(blocks[k].begin, blocks[k].end, available[k], due[k]);
    }
  }

  void check_water(int begin, int end, double available, double due) {
    double needed = 0;
    double room = 0;
    for (int t = begin; t < end; ++t) {
      const double demand = case_.demand_mw[t];
      needed += std::max(0.0, demand - (all_[t].most - hydro_[t].most));
      room += std::min(hydro_[t].most, demand - (all_[t].least - hydro_[t].least));
    }
    const double allowance = tolerance * (end - begin);
    if (!case_.unserved_price && needed > available + allowance) {
      proofs_.add(
          "demand cannot be met in {}, by {} MWh: all else leaves {} MWh to the hydro units, whose "
          "energy budgets hold {} MWh",
          say_.span(begin, end), say_.in_hours(needed - available), say_.in_hours(needed),
          say_.in_hours(available));
    }
    if (!case_.surplus_price && due > room + allowance) {
      proofs_.add(
          "the hydro energy budgets cannot be used in {}, by {} MWh: they hold {} MWh, but demand "
          "less must-run output leaves room for {} MWh",
          say_.span(begin, end), say_.in_hours(due - room), say_.in_hours(due),
          say_.in_hours(room));
    }
  }

  const Case& case_;
  const std::vector<Supply>& all_;
  const std::vector<Interval>& hydro_;
  std::vector<Interval> served_;
  Proofs& proofs_;
  Wording say_;
};

}  // namespace

void prove_balance(const Case& problem, const Totals& totals, Proofs& proofs) {
  Balance(problem, totals, proofs).prove();
}

}  // namespace penstock::model
