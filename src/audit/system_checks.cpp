#include <algorithm>
#include <cmath>

#include "audit/checks.hpp"
#include "model/limits.hpp"

namespace penstock::model {
namespace {

class SystemCheck {
 public:
  SystemCheck(const Evidence& given, const Accounts& books, Findings& found)
      : case_(given.problem),
        wiring_(given.wiring),
        schedule_(given.schedule),
        books_(books),
        found_(found),
        steps_(case_.hours) {}

  void slacks() {
    slack("unserved energy", true, schedule_.unserved_mw, schedule_.bus_unserved_mw);
    slack("surplus", false, schedule_.surplus_mw, schedule_.bus_surplus_mw);
  }

  void balance() {
    HourlyTable excess(wiring_.grid.islands, std::vector(steps_, 0.0));
    std::vector<std::size_t> first_bus;
    for (std::size_t bus = 0; bus < books_.injection_mw.size(); ++bus) {
      const int island = wiring_.grid.island_of_bus[bus];
      if (island == std::ssize(first_bus)) {
        first_bus.push_back(bus);
      }
      for (int t = 0; t < steps_; ++t) {
        excess[island][t] += books_.injection_mw[bus][t];
      }
    }
    for (std::size_t island = 0; island < excess.size(); ++island) {
      for (int t = 0; t < steps_; ++t) {
        if (std::abs(excess[island][t]) <= rulebook::tolerance) {
          continue;
        }
        if (excess.size() == 1) {
          const double served = books_.supply_mw[t] - excess[island][t];
          found_.within("supply", {}, t, books_.supply_mw[t], {served, served}, 0);
        } else {
          found_.within("supply less demand",
                        {"the island of bus", case_.buses[first_bus[island]].name}, t,
                        excess[island][t], {0, 0});
        }
      }
    }
  }

  /// A shortfall is paid as it is, stated or not. One that is stated must not hide any of it.
  void reserves() {
    const auto& stated = schedule_.reserve_shortfall_mw;
    const bool is_soft = case_.reserve_shortfall_price.has_value();
    for (int t = 0; t < steps_ && !(is_soft && stated.empty()); ++t) {
      const double lacking = stated.empty() ? 0 : stated[t];
      found_.within("reserve shortfall", {}, t, lacking, {0, is_soft ? limits::magnitude : 0});
      found_.within("spinning reserve", {}, t, books_.reserve_mw[t],
                    {case_.reserve_mw[t] - (is_soft ? lacking : 0), unlimited});
    }
    for (std::size_t k = 0; k < case_.reserve_products.size(); ++k) {
      const auto& product = case_.reserve_products[k];
      for (int t = 0; t < steps_ && !product.shortfall_price; ++t) {
        found_.within("the amount held", {"product", product.name}, t, books_.product_mw[k][t],
                      {product.amount_mw[t], unlimited});
      }
    }
  }

  void constraints() {
    for (std::size_t k = 0; k < case_.constraints.size(); ++k) {
      const Constraint& constraint = case_.constraints[k];
      const auto blocks = rulebook::blocks(case_, constraint);
      for (int block = 0; block < std::ssize(blocks) && !constraint.price; ++block) {
        const double sum = books_.constraint_use[k][block];
        found_.within("the sum", {"constraint", constraint.name}, blocks[block].end - 1, sum,
                      {constraint.minimum[block], constraint.maximum[block]},
                      rulebook::tolerance + rulebook::relative_tolerance * std::abs(sum));
      }
    }
  }

  void links() {
    for (std::size_t i = 0; i < case_.links.size(); ++i) {
      const Link& link = case_.links[i];
      const Series& reverse = link.reverse_maximum_mw ? *link.reverse_maximum_mw : link.maximum_mw;
      for (int t = 0; t < steps_; ++t) {
        found_.within("flow", {"link", link.name}, t, schedule_.link_mw[i][t],
                      {-reverse[t], link.maximum_mw[t]});
      }
    }
  }

  void lines() {
    if (books_.line_flow_mw.size() != case_.lines.size()) {
      found_.add("the grid is singular: its susceptances do not settle the flows");
    }
    for (const auto& [index, t, outage, flow, excess] : books_.overloads) {
      const Line& line = case_.lines[index];
      if (excess <= rulebook::tolerance || (line.overload_price && std::isfinite(excess))) {
        continue;
      }
      const bool is_intact = outage < 0;
      found_.add_at(t, "{}line {} carries {:.6f} MW, {:.6f} MW over its {}",
                    is_intact ? "" : "without line " + in_quotes(case_.lines[outage].name) + ", ",
                    in_quotes(line.name), flow, excess, is_intact ? "limit" : "emergency limit");
    }
  }

 private:
  void slack(std::string_view what, bool is_unserved, const std::vector<double>& total,
             const HourlyTable& by_bus) {
    const bool has_price = (is_unserved ? case_.unserved_price : case_.surplus_price).has_value();
    const auto allowed = [&](double demand) {
      const double most = is_unserved ? std::max(demand, 0.0) : limits::magnitude;
      return rulebook::Limits{0, has_price ? most : 0};
    };
    std::vector<double> sums(steps_, 0.0);
    for (std::size_t i = 0; i < by_bus.size(); ++i) {
      const Bus& bus = case_.buses[i];
      for (int t = 0; t < std::ssize(by_bus[i]); ++t) {
        found_.within(what, {"bus", bus.name}, t, by_bus[i][t], allowed(bus.demand_mw[t]));
        sums[t] += by_bus[i][t];
      }
    }
    const std::string of_buses = fmt::format("the stated total of the buses' {}", what);
    for (int t = 0; t < std::ssize(total); ++t) {
      if (case_.buses.empty()) {
        found_.within(what, {}, t, total[t], allowed(case_.demand_mw[t]));
      } else {
        found_.within(of_buses, {}, t, total[t], {sums[t], sums[t]});
      }
    }
  }

  const Case& case_;
  const Wiring& wiring_;
  const Schedule& schedule_;
  const Accounts& books_;
  Findings& found_;
  int steps_;
};

}  // namespace

void check_system(const Evidence& given, const Accounts& books, Findings& found) {
  SystemCheck check(given, books, found);
  check.slacks();
  check.balance();
  check.reserves();
  check.constraints();
  check.links();
  check.lines();
}

}  // namespace penstock::model
