#include "io/pypsa/import.hpp"

namespace penstock::io::pypsa {
namespace {

constexpr int most_ports = 20;

void refuse_unmodelled(const Component& link) {
  for (int port = 2; port < most_ports; ++port) {
    if (const std::string attribute = fmt::format("bus{}", port); !link.text(attribute).empty()) {
      link.refuse(attribute, "a link with more than two buses");
    }
  }
  link.require_default("committable", 0, "the commitment of links");
  link.require_default("maintainable", 0, "the planning of maintenance");
  link.require_default("marginal_cost_quadratic", 0, "quadratic costs here");
  link.require_default("delay", 0, "a delay on a link");
  for (const char* attribute :
       {"ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down"}) {
    link.require_default(attribute, unset, "ramps on a link");
  }
}

}  // namespace

void add_links(Import& import) {
  const int steps = import.problem.hours;
  Components links = import.list("links", "Link");
  links.refuse_piecewise({"marginal_cost", "efficiency"});
  for (const Component& link : links.active()) {
    refuse_unmodelled(link);
    const double nominal_mw = link.capacity("p_nom");
    if (nominal_mw == unlimited) {
      link.refuse("p_nom", "a link of infinite capacity");
    }
    Series low = share_of(nominal_mw, link.series("p_min_pu", 0), steps);
    Series high = share_of(nominal_mw, link.series("p_max_pu", 1), steps);
    hold_at(link.series("p_set", unset), steps, low, high);
    const Series reverse = by_step(steps, [&](int t) { return -low[t]; });
    import.problem.links.push_back(
        {link.name(), import.bus_of(link, "bus0"), import.bus_of(link, "bus1"), high, reverse,
         link.series("efficiency", 1), import.weighed(link.series("marginal_cost", 0))});
  }
}

}  // namespace penstock::io::pypsa
