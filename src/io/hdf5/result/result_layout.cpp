#include "io/hdf5/result/result_layout.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/hdf5/columns.hpp"
#include "model/name_index.hpp"
#include "network/topology.hpp"

namespace penstock::io::hdf5 {
namespace {

/// A holding as a file names it.
struct NamedHolding {
  ResourceKind kind = ResourceKind::thermal;
  std::string resource;
  std::string product;
};

template <class Columns>
void describe_holdings(const Columns& columns) {
  columns.field("kind", &NamedHolding::kind);
  columns.field("resource", &NamedHolding::resource);
  columns.field("product", &NamedHolding::product);
}

std::vector<int> islands_of(const Case& problem) {
  const model::NameIndex buses(problem.buses);
  std::vector<network::Ends> ends;
  for (const Line& line : problem.lines) {
    ends.push_back({buses.find(line.from), buses.find(line.to)});
  }
  return network::topology_of(static_cast<int>(problem.buses.size()), ends).island_of_bus;
}

std::size_t most_budgets(const Case& problem) {
  std::size_t most = 0;
  for (const HydroUnit& unit : problem.hydro) {
    most = std::max(most, unit.energy_mwh.size());
  }
  return most;
}

std::size_t most_blocks(const Case& problem) {
  std::size_t most = 1;
  for (const Constraint& constraint : problem.constraints) {
    const double steps = std::round(constraint.period_hours * 60 / problem.step_minutes);
    most =
        std::max(most, static_cast<std::size_t>(std::ceil(problem.hours / std::max(1.0, steps))));
  }
  return most;
}

/// Every kind of part that the case has, but for its scenarios, which are an axis.
template <class Visit>
void for_each_scheduled_group(const Case& problem, Visit visit) {
  model::for_each_named_group(problem, [&]<class Part>(const std::vector<Part>& parts) {
    if (!parts.empty() && !std::is_same_v<Part, Scenario>) {
      visit(std::string(model::Schema<Part>::short_group), axis_of<Part>(), parts);
    }
  });
}

}  // namespace

ResultLayout::ResultLayout(const Group& root, const Case& problem) : groups_{{"", &root}} {
  if (!problem.buses.empty()) {
    island_of_bus_ = islands_of(problem);
  }
}

const Group& ResultLayout::create_group(const Case& problem, const std::string& name) {
  const Group& group = owned_.emplace_back(groups_.at("")->create_group(name));
  write_hour_axis(group, problem);
  if (!problem.scenarios.empty()) {
    group.write_axis("scenario", unit_names(problem.scenarios));
  }
  return *(groups_[name] = &group);
}

const Group& ResultLayout::open_group(const Case& problem, const std::string& name) {
  const Group& group = owned_.emplace_back(groups_.at("")->group(name));
  require_hours(group, problem);
  if (!problem.scenarios.empty()) {
    require_names(group, "scenario", problem.scenarios);
  }
  return *(groups_[name] = &group);
}

ResultLayout ResultLayout::create(const Group& root, const Case& problem, const Result& result) {
  ResultLayout layout(root, problem);
  if (!problem.scenarios.empty()) {
    root.write_axis("scenario", unit_names(problem.scenarios));
  }
  if (!result.schedule) {
    return layout;
  }
  for_each_scheduled_group(problem, [&](const auto& name, const auto& axis, const auto& parts) {
    layout.create_group(problem, name).write_axis(axis, unit_names(parts));
  });
  if (!problem.hydro.empty()) {
    layout.groups_.at("hydro")->write_axis("budget", most_budgets(problem));
  }
  if (!problem.constraints.empty()) {
    layout.groups_.at("constraint")->write_axis("block", most_blocks(problem));
  }
  if (!problem.buses.empty()) {
    std::vector<int> numbers = layout.island_of_bus_;
    for (int& number : numbers) {
      ++number;
    }
    const Group& buses = *layout.groups_.at("bus");
    buses.write_axis("island", std::ranges::max(numbers));
    buses.write("in_island", numbers, {"bus"});
  }
  layout.create_holdings(problem, *result.schedule);
  return layout;
}

ResultLayout ResultLayout::open(const Group& root, const Case& problem, bool has_schedule) {
  ResultLayout layout(root, problem);
  if (!problem.scenarios.empty()) {
    require_names(root, "scenario", problem.scenarios);
  }
  if (!has_schedule) {
    return layout;
  }
  for_each_scheduled_group(problem, [&](const auto& name, const auto& axis, const auto& parts) {
    require_names(layout.open_group(problem, name), axis, parts);
  });
  const auto require_length = [&](const char* name, const char* axis, std::size_t length) {
    if (const Group& group = *layout.groups_.at(name); group.shape(axis) != Shape{length}) {
      group.refuse(axis, fmt::format("must have {} entries, as the case has", length));
    }
  };
  if (!problem.constraints.empty()) {
    require_length("constraint", "block", most_blocks(problem));
  }
  if (!problem.buses.empty()) {
    require_length("bus", "island", std::ranges::max(layout.island_of_bus_) + 1);
  }
  if (root.has("holding")) {
    layout.open_holdings(problem);
  }
  return layout;
}

void ResultLayout::create_holdings(const Case& problem, const Schedule& schedule) {
  std::set<Holding> listed;
  const auto add = [&](const Schedule& plain) {
    for (const HeldReserve& held : plain.reserves) {
      listed.insert({held.kind, held.resource, held.product});
    }
  };
  add(schedule);
  std::ranges::for_each(schedule.scenarios, add);
  holdings_.assign(listed.begin(), listed.end());
  if (holdings_.empty()) {
    return;
  }
  std::vector<NamedHolding> named;
  model::for_each_resource_group(problem, [&]<class Part>(const std::vector<Part>& parts) {
    for (const auto& [kind, resource, product] : holdings_) {
      if (kind == model::Schema<Part>::kind) {
        named.push_back({kind, parts.at(resource).name, problem.reserve_products.at(product).name});
      }
    }
  });
  const Group& group = create_group(problem, "holding");
  group.write_axis("holding", named.size());
  describe_holdings(ColumnWriter(group, named, "holding"));
}

void ResultLayout::open_holdings(const Case& problem) {
  const Group& group = open_group(problem, "holding");
  std::vector<NamedHolding> named(group.read_integers("holding", {"holding"}).size());
  describe_holdings(ColumnReader(group, named, "holding"));
  std::vector<model::NameIndex> resources;
  model::for_each_resource_group(problem,
                                 [&](const auto& parts) { resources.emplace_back(parts); });
  const model::NameIndex products(problem.reserve_products);
  for (const auto& [kind, resource, product] : named) {
    const Holding holding{kind, resources.at(static_cast<std::size_t>(kind)).find(resource),
                          products.find(product)};
    if (holding.resource < 0 || holding.product < 0 ||
        (!holdings_.empty() && holding <= holdings_.back())) {
      group.refuse("holding", "must list resources and products of the case, in their order");
    }
    holdings_.push_back(holding);
  }
}

}  // namespace penstock::io::hdf5
