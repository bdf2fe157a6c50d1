#include "io/json/prices_to_json.hpp"

namespace penstock::io {
namespace {

template <typename Part>
void write_named_rows(std::string_view key, const std::vector<Part>& parts, const HourlyTable& rows,
                      JsonWriter& json) {
  if (rows.empty()) {
    return;
  }
  json.key(key).begin_object();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    json.key(parts.at(i).name).numbers(rows[i]);
  }
  json.end_object();
}

void write_limits(const Case& problem, const std::vector<BindingLimit>& limits, JsonWriter& json) {
  json.key("limits").begin_list();
  for (const BindingLimit& limit : limits) {
    json.begin_object();
    json.key("line").text(problem.lines.at(limit.line).name);
    if (limit.outage >= 0) {
      json.key("outage").text(problem.lines.at(limit.outage).name);
    }
    json.key("step").number(limit.step + 1);
    json.key("flow").number(limit.flow_mw);
    json.key("price").number(limit.price);
    json.end_object();
  }
  json.end_list();
}

template <typename Priced>
void write_all_prices(const Case& problem, const Priced& priced, JsonWriter& json) {
  if (priced.marginal_prices.energy.empty()) {
    return;
  }
  const ShadowPrices& shadow = priced.shadow_prices;
  json.key("prices").begin_object();
  json.key("energy").numbers(priced.marginal_prices.energy);
  json.key("reserve").numbers(priced.marginal_prices.reserve);
  write_named_rows("product", problem.reserve_products, shadow.products, json);
  write_named_rows("constraint", problem.constraints, shadow.constraints, json);
  write_named_rows("hydro", problem.hydro, priced.hydro_water_values, json);
  write_named_rows("reservoir", problem.reservoirs, priced.reservoir_water_values, json);
  write_named_rows("bus", problem.buses, shadow.buses, json);
  if (!shadow.islands.empty()) {
    json.key("islands").begin_list();
    for (const auto& row : shadow.islands) {
      json.numbers(row);
    }
    json.end_list();
  }
  if (!shadow.limits.empty()) {
    write_limits(problem, shadow.limits, json);
  }
  json.end_object();
}

}  // namespace

void write_prices(const Case& problem, const Result& result, JsonWriter& json) {
  write_all_prices(problem, result, json);
}

void write_prices(const Case& problem, const ScenarioResult& result, JsonWriter& json) {
  write_all_prices(problem, result, json);
}

}  // namespace penstock::io
