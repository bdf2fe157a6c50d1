#include "io/rts_gmlc/network.hpp"

#include <algorithm>

#include "model/buses.hpp"
#include "model/fields.hpp"
#include "penstock/error.hpp"

namespace penstock::io::rts_gmlc {
namespace {

std::string text_at(const CsvTable& table, std::size_t row, std::string_view heading) {
  return std::string(table.text(row, table.column(heading)));
}

double number_at(const CsvTable& table, std::size_t row, std::string_view heading) {
  return table.number(row, table.column(heading));
}

/// An area's load is shared among its buses as their loads in the power flow are.
void add_buses(const CsvTable& table, DayAheadSeries& series, Case& problem) {
  std::map<std::string, double> load_of_area;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    load_of_area[text_at(table, row, "Area")] += number_at(table, row, "MW Load");
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Bus& bus = problem.buses.emplace_back(
        Bus{text_at(table, row, "Bus ID"), 0.0, text_at(table, row, "Area")});
    if (const double load = number_at(table, row, "MW Load"); load != 0) {
      const std::string& area = bus.area;
      auto demand = series.required(series.of("Area", area, "MW Load"), "area " + area);
      const double share = load / load_of_area[area];
      std::ranges::for_each(demand, [&](double& mw) { mw *= share; });
      bus.demand_mw = std::move(demand);
    }
  }
  const auto has_no_bus = [&](std::string_view area) {
    return load_of_area[std::string(area)] == 0;
  };
  if (!series.sum("Area", "MW Load", has_no_bus).empty()) {
    throw InputError(table.source() + ": an area has a series of load, but no bus with a MW Load");
  }
  problem.demand_mw = model::total_demand(problem);
}

void add_lines(const CsvTable& table, Case& problem) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (number_at(table, row, "X") == 0) {
      throw InputError(table.place(row, table.column("X")) + ": a reactance must not be 0");
    }
    problem.lines.push_back({text_at(table, row, "UID"), text_at(table, row, "From Bus"),
                             text_at(table, row, "To Bus"), 1 / number_at(table, row, "X"),
                             number_at(table, row, "Cont Rating"),
                             number_at(table, row, "STE Rating"), std::nullopt, true});
  }
}

void add_links(const CsvTable& table, Case& problem) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    problem.links.push_back({text_at(table, row, "UID"), text_at(table, row, "From Bus"),
                             text_at(table, row, "To Bus"), number_at(table, row, "MW Load"),
                             std::nullopt});
  }
}

}  // namespace

void add_network(const std::filesystem::path& folder, const CsvTable& generators,
                 DayAheadSeries& series, Case& problem) {
  add_buses(read_csv(find_in_any_case(folder, "bus.csv")), series, problem);
  add_lines(read_csv(find_in_any_case(folder, "branch.csv")), problem);
  std::error_code unknown;
  if (const auto links = find_in_any_case(folder, "dc_branch.csv");
      std::filesystem::exists(links, unknown)) {
    add_links(read_csv(links), problem);
  }
  std::map<std::string, std::string> bus_of_unit;
  for (std::size_t row = 0; row < generators.rows(); ++row) {
    bus_of_unit[text_at(generators, row, "GEN UID")] = text_at(generators, row, "Bus ID");
  }
  model::for_each_group(problem, [&](auto& units) {
    for (auto& unit : units) {
      unit.bus = bus_of_unit[unit.name];
    }
  });
}

}  // namespace penstock::io::rts_gmlc
