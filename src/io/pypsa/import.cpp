#include "io/pypsa/import.hpp"

#include <algorithm>
#include <charconv>

#include "model/calendar.hpp"
#include "model/limits.hpp"

namespace penstock::io::pypsa {
namespace {

/// Whole minutes, the same between any two snapshots; else nothing.
std::optional<double> even_spacing(const std::vector<double>& minutes) {
  const double spacing = minutes.size() > 1 ? std::round(minutes[1] - minutes[0]) : 60;
  bool is_even = spacing >= model::limits::shortest_step_minutes &&
                 spacing <= model::limits::longest_step_minutes;
  for (std::size_t step = 0; step < minutes.size(); ++step) {
    const double expected = std::round(minutes[0]) + spacing * static_cast<double>(step);
    is_even = is_even && std::abs(minutes[step] - expected) < 1e-3;
  }
  return is_even ? std::optional(spacing) : std::nullopt;
}

Case with_steps(const SavedNetwork& saved, const ReadOptions& options) {
  const std::vector<double> minutes = saved.snapshot_minutes();
  Case problem;
  problem.name = saved.name() == "Unnamed Network" ? "" : saved.name();
  problem.hours = static_cast<int>(minutes.size());
  if (const auto spacing = minutes.empty() ? std::nullopt : even_spacing(minutes)) {
    problem.step_minutes = *spacing;
    problem.start = model::format_clock_minute(std::llround(minutes[0]));
  } else if (!minutes.empty() && !std::isnan(minutes[0])) {
    options.note("the snapshots are unevenly spaced, so steps are numbered and have no times");
  }
  return problem;
}

/// The newest, if the text states none.
Version version_of(const std::string& text) {
  Version version{};
  const char* at = text.data();
  const char* end = at + text.size();
  for (int& part : version) {
    at = std::from_chars(at, end, part).ptr;
    at += at != end && *at == '.' ? 1 : 0;
  }
  return version == Version{} ? Version{std::numeric_limits<int>::max()} : version;
}

Series weights_of(const std::string& kind, Import& import) {
  Column column = import.saved.column("snapshots", kind);
  column = column.size() > 0 ? column : import.saved.column("snapshots", "weightings");
  if (column.size() == 0) {
    return 1 / import.step_hours();
  }
  return by_step(import.problem.hours, [&](int step) {
    const double weight = step < std::ssize(column) ? column.number(step).value_or(unset) : unset;
    if (!(weight > 0 && weight < unlimited)) {
      import.faults.add("snapshot_weightings: {} must be a positive number in snapshot {}", kind,
                        step + 1);
    }
    return weight / import.step_hours();
  });
}

}  // namespace

Import::Import(const SavedNetwork& network, const ReadOptions& read_options)
    : saved(network),
      options(read_options),
      version(version_of(network.version())),
      problem(with_steps(network, read_options)),
      buses(list("buses", "Bus")) {
  if (problem.hours == 0) {
    faults.add("the network has no snapshots");
    return;
  }
  cost_weight = weights_of("objective", *this);
  store_weight = weights_of("stores", *this);
  generator_weight = weights_of("generators", *this);
}

std::string Import::bus_of(const Component& component, const std::string& attribute) {
  std::string name = component.text(attribute);
  if (!buses.find(name)) {
    component.fault(attribute,
                    fmt::format("is {}, but no bus has that name", model::in_quotes(name)));
  }
  return name;
}

bool Import::keeps_rule_before(Version changed, std::string_view old_rule) {
  if (version < changed) {
    old_rules.emplace(old_rule);
  }
  return version < changed;
}

Series Import::set_point(const Component& component, const std::string& attribute, Version since) {
  Series points = component.series(attribute, unset);
  if (!is_ever_set(points) || keeps_rule_before(since, "the p_set of storage fixes nothing")) {
    return unset;
  }
  // From 1.0 on, one series of the attribute was enough to make all its numbers bind.
  const Version binds = component.list_has_series(attribute) ? Version{1, 0, 0} : Version{1, 2, 3};
  return !component.has_series(attribute) &&
                 keeps_rule_before(binds, "a set point fixes nothing unless it is a series")
             ? unset
             : points;
}

bool is_ever_set(const Series& set_point) {
  return !std::ranges::all_of(set_point.values(), [](double mw) { return std::isnan(mw); });
}

Series share_of(double capacity, const Series& share, int steps) {
  return by_step(steps, [&](int t) {
    const double amount = share[t] == 0 ? 0 : share[t] * capacity;
    return amount < 0 && amount > -solver_noise ? 0 : amount;
  });
}

void hold_at(const Series& set_point, int steps, Series& low, Series& high) {
  low = by_step(steps, [&](int t) { return std::fmax(low[t], set_point[t]); });
  high = by_step(steps, [&](int t) { return std::fmin(high[t], set_point[t]); });
  low = by_step(steps, [&](int t) {
    return low[t] > high[t] && low[t] < high[t] + solver_noise ? high[t] : low[t];
  });
}

}  // namespace penstock::io::pypsa
