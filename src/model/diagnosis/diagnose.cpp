#include "model/diagnosis/diagnose.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "model/budgets.hpp"
#include "model/diagnosis/envelope.hpp"
#include "model/fields.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

/// The first few runs of hours, such as "hours 3-5, 9".
std::string listed_hours(const std::vector<int>& hours) {
  constexpr int most_runs = 8;
  std::string text = hours.size() == 1 ? "hour " : "hours ";
  std::size_t next = 0;
  for (int run = 0; run < most_runs && next < hours.size(); ++run) {
    const int first = hours[next];
    int last = first;
    while (++next < hours.size() && hours[next] == last + 1) {
      ++last;
    }
    text += fmt::format("{}{}", run > 0 ? ", " : "", first + 1);
    text += last > first ? fmt::format("-{}", last + 1) : "";
  }
  return next < hours.size() ? fmt::format("{} and {} more", text, hours.size() - next) : text;
}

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

class Diagnosis {
 public:
  explicit Diagnosis(const Case& problem)
      : case_(problem), all_(problem.hours), hydro_(problem.hours) {}

  std::vector<std::string> run() {
    for_each_group(case_, [this](const auto& units) { this->add_units(units); });
    if (proofs_.empty()) {
      check_levels();
    }
    // The subtler proofs would only repeat a plainer one.
    if (proofs_.empty()) {
      check_changes();
    }
    if (proofs_.empty()) {
      check_water();
    }
    return proofs_.lines();
  }

 private:
  static void add_to(std::vector<Capability>& sums, const Envelope& bounds) {
    for (std::size_t t = 0; t < bounds.hours.size(); ++t) {
      const auto& can = bounds.hours[t];
      sums[t].least += can.least;
      sums[t].most += can.most;
      sums[t].most_reserve += can.most_reserve;
      sums[t].most_with_reserve += can.most_with_reserve;
      sums[t].most_rise += can.most_rise;
      sums[t].most_fall += can.most_fall;
    }
  }

  void add(const Envelope& bounds) {
    if (!bounds.conflict.empty()) {
      proofs_.add(bounds.conflict);
    }
    add_to(all_, bounds);
  }

  template <typename Unit>
  void add_units(const std::vector<Unit>& units) {
    for (const auto& unit : units) {
      const auto bounds = envelope(unit, case_);
      add(bounds);
      if constexpr (std::is_same_v<Unit, HydroUnit>) {
        add_to(hydro_, bounds);
      }
    }
  }

  void add_units(const std::vector<Reservoir>& /*lakes*/) {
    for (const auto& bounds : reservoir_envelopes(case_)) {
      add(bounds);
    }
  }

  /// Reports the hours in which `excess` is positive, with the detail of the worst. True if any.
  bool report(std::string_view what, const std::function<double(int)>& excess,
              const std::function<std::string(int)>& detail) {
    std::vector<int> hours;
    for (int t = 0; t < case_.hours; ++t) {
      if (excess(t) > tolerance) {
        hours.push_back(t);
      }
    }
    if (!hours.empty()) {
      const int worst = std::ranges::max(hours, {}, excess);
      proofs_.add("{} in {}, by {} MW{}: {}", what, listed_hours(hours), amount(excess(worst)),
                  hours.size() > 1 ? fmt::format(" in hour {}, the worst", worst + 1) : "",
                  detail(worst));
    }
    return !hours.empty();
  }

  std::string capacity_out_of_reach(int t, double Capability::*bound) const {
    Culprits kept_off;
    Culprits slow;
    Culprits dry;
    for (const auto& unit : case_.thermal) {
      const double most = envelope(unit, case_).hours[t].*bound;
      (most > 0 ? slow : kept_off).add(unit.name, unit.maximum_mw[t] - most);
    }
    for (const auto& unit : case_.hydro) {
      dry.add(unit.name, unit.maximum_mw[t] - envelope(unit, case_).hours[t].*bound);
    }
    for (const auto& unit : case_.storage) {
      dry.add(unit.name, unit.maximum_mw - envelope(unit, case_).hours[t].*bound);
    }
    return kept_off.clause("is kept off by minimum down times, must-not-run windows or starts") +
           slow.clause(bound == &Capability::most
                           ? "is out of reach of ramp, start-up and shut-down limits"
                           : "is out of reach of ramp, start-up and reserve limits") +
           dry.clause("lacks the energy");
  }

  std::string forced_output(int t) const {
    Culprits must_run;
    Culprits held_on;
    Culprits others;
    for (const auto& unit : case_.thermal) {
      (must_run_hours(unit, case_.hours)[t] != 0 ? must_run : held_on)
          .add(unit.name, envelope(unit, case_).hours[t].least);
    }
    for (const auto& unit : case_.hydro) {
      others.add(unit.name, envelope(unit, case_).hours[t].least);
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
        report(
            "demand cannot be met", [&](int t) { return demand[t] - all_[t].most; },
            [&](int t) {
              return fmt::format("demand is {} MW, and at most {} MW can be supplied{}",
                                 amount(demand[t]), amount(all_[t].most),
                                 capacity_out_of_reach(t, &Capability::most));
            });
    if (!case_.surplus_price) {
      report(
          "must-run output exceeds demand", [&](int t) { return all_[t].least - demand[t]; },
          [&](int t) {
            return fmt::format("demand is {} MW, and supply is at least {} MW{}", amount(demand[t]),
                               amount(all_[t].least), forced_output(t));
          });
    }
    if (!case_.reserve_shortfall_price && !is_short) {
      report(
          "reserve cannot be met", [&](int t) { return reserve[t] - most_reserve(t); },
          [&](int t) {
            return fmt::format(
                "{} MW is required, and with a demand of {} MW at most {} MW can be held{}",
                amount(reserve[t]), amount(case_.demand_mw[t]), amount(most_reserve(t)),
                capacity_out_of_reach(t, &Capability::most_with_reserve));
          });
    }
  }

  double most_reserve(int t) const {
    const double demand = case_.demand_mw[t];
    const double least_served = case_.unserved_price ? std::min(demand, 0.0) : demand;
    return std::min(all_[t].most_reserve, all_[t].most_with_reserve - least_served);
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
      report(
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
          hour_span(begin, end), amount(needed - available), amount(needed), amount(available));
    }
    if (!case_.surplus_price && due > room + allowance) {
      proofs_.add(
          "the hydro energy budgets cannot be used in {}, by {} MWh: they hold {} MWh, but demand "
          "less must-run output leaves room for {} MWh",
          hour_span(begin, end), amount(due - room), amount(due), amount(room));
    }
  }

  const Case& case_;
  std::vector<Capability> all_;    // summed over every resource
  std::vector<Capability> hydro_;  // and over the hydro units alone
  Faults proofs_;
};

}  // namespace

std::vector<std::string> evident_infeasibilities(const Case& problem) {
  return Diagnosis(problem).run();
}

}  // namespace penstock::model
