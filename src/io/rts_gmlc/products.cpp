#include "io/rts_gmlc/products.hpp"

#include <algorithm>

#include "io/text/words.hpp"
#include "model/fields.hpp"
#include "penstock/error.hpp"

namespace penstock::io::rts_gmlc {
namespace {

/// True if a cell such as "(Gas CT,Coal)", or one that holds a single item, has the item.
bool lists(std::string_view list, std::string_view item) {
  while (!list.empty()) {
    const auto end = std::min(list.find_first_of("(,)"), list.size());
    if (!item.empty() && lower_case(trim(list.substr(0, end))) == lower_case(item)) {
      return true;
    }
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return false;
}

ReserveProduct read_product(const CsvTable& table, std::size_t row, DayAheadSeries& series) {
  const std::string name(table.text(row, table.column("Reserve Product")));
  const auto direction = lower_case(table.text(row, table.column("Direction")));
  if (!is_one_of(direction, {"up", "down"})) {
    throw InputError(table.place(row, table.column("Direction")) + ": must be Up or Down");
  }
  auto hourly = series.of("Reserve", name, "Requirement");
  return {name, direction == "up" ? Direction::up : Direction::down,
          hourly.empty() ? Series(table.number(row, table.column("Requirement (MW)")))
                         : Series(std::move(hourly)),
          std::nullopt};
}

/// A unit of an eligible category and area offers what it can ramp within the product's time.
std::vector<ReserveOffer> offers_of(const CsvTable& generators, std::size_t unit,
                                    std::string_view area, const CsvTable& products) {
  std::vector<ReserveOffer> offers;
  for (std::size_t row = 0; row < products.rows(); ++row) {
    if (lists(products.text(row, products.column("Eligible Regions")), area) &&
        lists(products.text(row, products.column("Eligible Device SubCategories")),
              generators.text(unit, generators.column("Category")))) {
      const double minutes = products.number(row, products.column("Timeframe (sec)")) / 60;
      offers.push_back(
          {std::string(products.text(row, products.column("Reserve Product"))),
           std::min(generators.number(unit, generators.column("PMax MW")),
                    minutes * generators.number(unit, generators.column("Ramp Rate MW/Min")))});
    }
  }
  return offers;
}

}  // namespace

void add_products(const std::filesystem::path& folder, const CsvTable& generators,
                  DayAheadSeries& series, Case& problem) {
  const CsvTable products = read_csv(find_in_any_case(folder, "reserves.csv"));
  const CsvTable buses = read_csv(find_in_any_case(folder, "bus.csv"));
  problem.reserve_mw = 0.0;
  for (std::size_t row = 0; row < products.rows(); ++row) {
    problem.reserve_products.push_back(read_product(products, row, series));
  }
  std::map<std::string_view, std::string_view> area_of_bus;
  for (std::size_t row = 0; row < buses.rows(); ++row) {
    area_of_bus[buses.text(row, buses.column("Bus ID"))] = buses.text(row, buses.column("Area"));
  }
  std::map<std::string_view, std::vector<ReserveOffer>> offers;
  for (std::size_t row = 0; row < generators.rows(); ++row) {
    const auto area = area_of_bus.find(generators.text(row, generators.column("Bus ID")));
    if (area == area_of_bus.end()) {
      throw InputError(fmt::format("{}: is no bus of {}",
                                   generators.place(row, generators.column("Bus ID")),
                                   buses.source()));
    }
    offers[generators.text(row, generators.column("GEN UID"))] =
        offers_of(generators, row, area->second, products);
  }
  const auto set_offers = [&](auto& units) {
    for (auto& unit : units) {
      unit.reserve_offers = offers[unit.name];
    }
  };
  set_offers(problem.thermal);
  set_offers(problem.hydro);
  set_offers(problem.renewables);
}

}  // namespace penstock::io::rts_gmlc
