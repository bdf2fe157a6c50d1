// A link between two buses stays one. Any other becomes an exchange at each of its buses, and
// constraints hold their outputs in proportion.

#include "io/pypsa/import.hpp"

namespace penstock::io::pypsa {
namespace {

constexpr int most_ports = 20;

struct Port {
  int number = 0;
  std::string bus;
  Series efficiency;
};

struct LinkFlow {
  Series low;
  Series high;
  Series price;
};

void refuse_unmodelled(const Component& link) {
  link.require_default("committable", 0, "the commitment of links");
  link.require_default("maintainable", 0, "the planning of maintenance");
  link.require_default("marginal_cost_quadratic", 0, "quadratic costs here");
  for (const char* attribute :
       {"ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down"}) {
    link.require_default(attribute, unset, "ramps on a link");
  }
}

std::string port_attribute(std::string_view stem, int port) {
  return port == 1 ? std::string(stem) : fmt::format("{}{}", stem, port);
}

/// All but bus0.
std::vector<Port> ports_of(const Component& link, Import& import) {
  std::vector<Port> ports;
  for (int port = 1; port < most_ports; ++port) {
    if (const std::string bus = fmt::format("bus{}", port); port == 1 || !link.text(bus).empty()) {
      link.require_default(port_attribute("delay", port), 0, "a delay on a link");
      ports.push_back(
          {port, import.bus_of(link, bus), link.series(port_attribute("efficiency", port), 1)});
    }
  }
  return ports;
}

/// Its output lies between 0 and the flow's limits times `factor`.
Exchange port_exchange(std::string name, std::string bus, const LinkFlow& flow, double factor,
                       int steps) {
  const auto most = [&](double sign) {
    return by_step(steps, [&](int t) {
      return std::max({0.0, sign * factor * flow.low[t], sign * factor * flow.high[t]});
    });
  };
  return {std::move(name), most(1), {}, most(-1), {}, std::move(bus)};
}

/// A constraint's weights never change, so an efficiency that does is that of a further link.
void add_port(const Component& link, const std::string& intake, const Port& port,
              const LinkFlow& flow, Case& problem) {
  const std::string name = fmt::format("{} bus{}", intake, port.number);
  double factor = port.efficiency[0];
  std::string bus = port.bus;
  if (!port.efficiency.is_constant()) {
    const bool draws = largest(port.efficiency) < 0;
    if (!draws && !(smallest(port.efficiency) > 0)) {
      link.refuse(port_attribute("efficiency", port.number),
                  "an efficiency that changes, and reaches 0 or changes its sign");
      return;
    }
    const Series size = by_step(problem.hours, [&](int t) { return std::abs(port.efficiency[t]); });
    factor = draws ? -smallest(size) : smallest(size);
    const double wide_mw = 1 + std::abs(factor) * std::max(largest(flow.high), -smallest(flow.low));
    bus = name;
    problem.buses.push_back({bus, 0.0});
    problem.links.push_back(
        {name, bus, port.bus, wide_mw, Series(wide_mw),
         by_step(problem.hours, [&](int t) { return size[t] / std::abs(factor); })});
  }
  if (factor != 0) {
    problem.exchanges.push_back(port_exchange(name, bus, flow, factor, problem.hours));
    problem.constraints.push_back(
        {name,
         {{ResourceKind::exchange, name, 1}, {ResourceKind::exchange, intake, factor}},
         0,
         0.0,
         0.0,
         std::nullopt});
  }
}

void add_as_exchanges(const Component& link, const std::vector<Port>& ports, const LinkFlow& flow,
                      Import& import) {
  Case& problem = import.problem;
  const auto negated = [&](const Series& series) {
    return by_step(problem.hours, [&](int t) { return -series[t]; });
  };
  const std::string name = "link " + link.name();
  Exchange intake = port_exchange(name, import.bus_of(link, "bus0"), flow, -1, problem.hours);
  intake.import_price = intake.export_price = negated(flow.price);
  problem.exchanges.push_back(std::move(intake));
  if (largest(flow.low) > 0 || smallest(flow.high) < 0) {
    problem.constraints.push_back({"limits of " + name,
                                   {{ResourceKind::exchange, name, -1}},
                                   0,
                                   flow.low,
                                   flow.high,
                                   std::nullopt});
  }
  for (const Port& port : ports) {
    add_port(link, name, port, flow, problem);
  }
}

}  // namespace

void add_links(Import& import) {
  const int steps = import.problem.hours;
  Components links = import.list("links", "Link");
  links.refuse_piecewise({"marginal_cost", "efficiency", "efficiency2", "efficiency3"});
  for (const Component& link : links.active()) {
    refuse_unmodelled(link);
    const double nominal_mw = link.capacity("p_nom");
    if (nominal_mw == unlimited) {
      link.refuse("p_nom", "a link of infinite capacity");
    }
    LinkFlow flow{share_of(nominal_mw, link.series("p_min_pu", 0), steps),
                  share_of(nominal_mw, link.series("p_max_pu", 1), steps),
                  import.weighed(link.series("marginal_cost", 0))};
    hold_at(import.set_point(link, "p_set"), steps, flow.low, flow.high);
    const std::vector<Port> ports = ports_of(link, import);
    if (ports.size() > 1 || !(smallest(ports.front().efficiency) > 0)) {
      add_as_exchanges(link, ports, flow, import);
    } else {
      import.problem.links.push_back(
          {link.name(), import.bus_of(link, "bus0"), ports.front().bus, flow.high,
           by_step(steps, [&](int t) { return -flow.low[t];
    }), ports.front().efficiency,
           flow.price
  });
}
}  // namespace penstock::io::pypsa
}

}  // namespace penstock::io::pypsa
