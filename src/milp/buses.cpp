#include "milp/buses.hpp"

namespace penstock::milp {
namespace {

std::vector<double> sum_over_buses(const HourlyTable& table) {
  std::vector<double> sum(table.empty() ? 0 : table[0].size());
  for (const std::vector<double>& row : table) {
    std::ranges::transform(sum, row, sum.begin(), std::plus());
  }
  return sum;
}

}  // namespace

Buses::Buses(Site site)
    : site_(site), injection_mw_(std::max<std::size_t>(1, site.problem.buses.size())) {
  for (const Bus& bus : site.problem.buses) {
    index_of_.emplace(bus.name, index_of_.size());
  }
  for (int bus = 0; bus < std::ssize(injection_mw_); ++bus) {
    for (int t = 0; t < site.problem.hours; ++t) {
      injection_mw_[bus].emplace_back(-demand_mw(bus, t));
    }
  }
}

double Buses::demand_mw(int bus, int hour) const {
  const Case& problem = site_.problem;
  return problem.buses.empty() ? problem.demand_mw[hour] : problem.buses[bus].demand_mw[hour];
}

Hourly& Buses::injection_at(const std::string& bus) {
  return injection_mw_[index_of_.empty() ? 0 : index_of_.at(bus)];
}

void Buses::inject(const std::string& bus, const Hourly& mw) {
  // A canal draws no power, and so needs no bus.
  if (std::ranges::any_of(mw, [](const Expression& each) { return !each.is(0); })) {
    Hourly& injection = injection_at(bus);
    for (int t = 0; t < site_.problem.hours; ++t) {
      injection[t] += mw[t];
    }
  }
}

void Buses::add_links(const Schedule& start) {
  for (std::size_t index = 0; index < site_.problem.links.size(); ++index) {
    const Link& link = site_.problem.links[index];
    const Series reverse_mw = link.reverse_maximum_mw.value_or(link.maximum_mw);
    site_.model.begin_block("link", index, link.name);
    Hourly& flow = link_mw_.emplace_back();
    for (int t = 0; t < site_.problem.hours; ++t) {
      flow.push_back(site_.model.continuous({"flow", t}, -reverse_mw[t], link.maximum_mw[t],
                                            entry_or_zero(start.link_mw, index, t)));
      injection_at(link.from)[t] -= flow[t];
      injection_at(link.to)[t] += link.efficiency[t] * flow[t];
      site_.model.add_cost(link.price[t], flow[t]);
    }
  }
}

void Buses::add_shortfalls(const Schedule& start) {
  const Case& problem = site_.problem;
  const bool has_buses = !problem.buses.empty();
  const HourlyTable unserved = has_buses ? start.bus_unserved_mw : HourlyTable{start.unserved_mw};
  const HourlyTable surplus = has_buses ? start.bus_surplus_mw : HourlyTable{start.surplus_mw};
  unserved_mw_.resize(problem.unserved_price ? injection_mw_.size() : 0);
  surplus_mw_.resize(problem.surplus_price ? injection_mw_.size() : 0);
  for (int bus = 0; bus < std::ssize(injection_mw_); ++bus) {
    const int part = has_buses ? bus : -1;
    for (int t = 0; t < problem.hours; ++t) {
      Expression& injection = injection_mw_[bus][t];
      if (problem.unserved_price) {
        const Expression& mw = unserved_mw_[bus].emplace_back(
            site_.model.continuous({"unserved", t, part}, 0, std::max(0.0, demand_mw(bus, t)),
                                   entry_or_zero(unserved, bus, t)));
        site_.model.add_cost((*problem.unserved_price)[t], mw);
        injection += mw;
      }
      if (problem.surplus_price) {
        injection -= surplus_mw_[bus].emplace_back(site_.paid_excess(
            {"surplus", t, part}, (*problem.surplus_price)[t], entry_or_zero(surplus, bus, t)));
      }
      injection += site_.breach({Rule::demand_short, bus, t});
      injection -= site_.breach({Rule::demand_exceeded, bus, t});
    }
  }
}

void Buses::read(std::span<const double> values, Schedule& schedule) const {
  HourlyTable unserved = evaluate(unserved_mw_, values);
  HourlyTable surplus = evaluate(surplus_mw_, values);
  schedule.unserved_mw = sum_over_buses(unserved);
  schedule.surplus_mw = sum_over_buses(surplus);
  schedule.link_mw = evaluate(link_mw_, values);
  if (!site_.problem.buses.empty()) {
    schedule.bus_unserved_mw = std::move(unserved);
    schedule.bus_surplus_mw = std::move(surplus);
  }
}

}  // namespace penstock::milp
