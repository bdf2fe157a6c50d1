#include "io/csv/parts/reservoir_row.hpp"

#include <algorithm>

#include "penstock/error.hpp"

namespace penstock::io {
namespace {

template <typename Entry>
void write_entries(JsonWriter& json, std::string_view key, const std::vector<Entry>& entries) {
  json.key(key).begin_list();
  for (const Entry& entry : entries) {
    json.begin_object();
    model::Schema<Entry>::fields([&](const model::Field& field, auto member) {
      json.key(field.key).number(model::get(entry, member));
    });
    json.end_object();
  }
  json.end_list();
}

/// From the table of curves, or else the constant in the row's own cell. It may have no points.
model::PlantCurve plant_curve(PartRow& row, PlantCurves& curves, const std::string& key) {
  if (auto found = curves.by_column.extract(key)) {
    return std::move(found.mapped());
  }
  return row.has(key) ? model::PlantCurve{{{0, row.number(key)}}} : model::PlantCurve();
}

model::HydroPlant read_plant(PartRow& row, PlantCurves& curves) {
  model::HydroPlant plant;
  plant.level = plant_curve(row, curves, "level");
  if (plant.level.points.empty()) {
    plant.level = plant_curve(row, curves, "head");
    plant.tailwater = {{{0, 0}}};
  } else {
    plant.tailwater = plant_curve(row, curves, "tailwater");
  }
  plant.efficiency = plant_curve(row, curves, "efficiency");
  plant.maximum_flow = row.number("flow_maximum");
  if (row.is_share("head_loss")) {
    plant.loss_share = row.number_in("head_loss", "1");
  } else {
    plant.loss_at_maximum_flow = row.number("head_loss");
  }
  plant.minimum_volume = row.number("volume_minimum");
  plant.maximum_volume = row.number("volume_maximum");
  if (!plant.tailwater.points.empty()) {
    const double release = row.has("release_maximum") ? row.number("release_maximum") : unlimited;
    plant.maximum_spill =
        std::max(0.0, std::min(release, plant.tailwater.points.back().x) - plant.maximum_flow);
  }
  return plant;
}

void check_plant(PartRow& row, const model::HydroPlant& plant) {
  constexpr double rounding = 1e-3;
  const auto& levels = plant.level.points;
  const auto in_hm3 = [](double volume) { return volume * cubic_metres_in_water_unit / 1e6; };
  if (plant.tailwater.points.empty() || plant.efficiency.points.empty() ||
      !(plant.maximum_flow > 0)) {
    row.fault(fmt::format("output from a head needs {}",
                          plant.tailwater.points.empty()    ? "a tailwater"
                          : plant.efficiency.points.empty() ? "an efficiency"
                                                            : "a flow_maximum above 0"));
  } else if (std::ranges::any_of(plant.efficiency.points,
                                 [](auto point) { return point.y < 0 || point.y > 1; })) {
    row.fault("efficiency must be from 0 to 1, or have a % sign");
  } else if (plant.loss_share < 0 || plant.loss_at_maximum_flow < 0) {
    row.fault("head_loss", "must not be negative");
  } else if (plant.minimum_volume > plant.maximum_volume || !row.has("volume_maximum")) {
    row.fault("output from a head needs a volume_maximum that is at least volume_minimum");
  } else if (levels.size() > 1 &&
             (levels.front().x > plant.minimum_volume + rounding * plant.maximum_volume ||
              levels.back().x < plant.maximum_volume * (1 - rounding))) {
    row.fault(fmt::format(
        "its levels are given from {:g} to {:g} hm3, but its volume runs from {:g} to {:g} hm3",
        in_hm3(levels.front().x), in_hm3(levels.back().x), in_hm3(plant.minimum_volume),
        in_hm3(plant.maximum_volume)));
  }
}

void write_from_head(PartRow& row, PlantCurves& curves, HeadFits& fits) {
  const auto plant = read_plant(row, curves);
  if (row.is_sound()) {
    check_plant(row, plant);
  }
  try {
    if (row.is_sound()) {
      const auto& fit = fits.emplace_back(row.text("name"), model::fit_head(plant)).second;
      write_entries(row.json(), "turbine", fit.turbine);
      write_entries(row.json(), "head_planes", fit.planes);
    }
  } catch (const InputError& error) {
    row.fault(error.what());
  }
}

double worst_error_share(const model::HeadFit& fit) {
  return std::max(fit.most_over_mw, fit.most_under_mw) / fit.top_mw;
}

}  // namespace

void add_reservoir_columns(TableLayout& layout) {
  layout.add_numbered("flow", {.units = "water/h", .whole = "flow_maximum"});
  layout.add("flow_maximum", {.units = "water/h"},
             {"qmax", "max flow", "turbine flow", "turbine_flow_maximum"});
  layout.add("mw_per_flow", {.units = "MW/(water/h)"}, {"productivity"});
  for (const char* height : {"level", "tailwater", "head", "head_loss"}) {
    layout.add(height, {.units = "m"});
  }
  layout.alias("volume_minimum", {"vmin", "min volume", "volume min"});
  layout.alias("volume_maximum", {"vmax", "max volume", "volume max"});
  layout.alias("volume_t0", {"v0", "initial volume"});
  layout.alias("volume_end", {"final volume"});
  layout.alias("release_minimum", {"min release", "min outflow"});
  layout.alias("release_maximum", {"max release", "max outflow"});
  layout.alias("delay", {"travel time"});
  layout.take_shares_of("volume_maximum", {"volume_minimum", "volume_t0", "volume_end"});
  layout.take_shares_of("flow_maximum", {"release_minimum", "release_maximum", "release_t0"});
}

void write_reservoir(PartRow& row, HeadFits& fits) {
  if (!row.has("inflow")) {
    row.json().key("inflow").number(0);
  }
  PlantCurves none;
  const auto listed = row.assembly().curves.find(row.text("name"));
  PlantCurves& curves = listed == row.assembly().curves.end() ? none : listed->second;
  if (row.has("level") || row.has("head") || curves.by_column.contains("level")) {
    write_from_head(row, curves, fits);
  } else if (const auto listed_curve = curves.by_column.extract("mw")) {
    std::vector<TurbinePoint> turbine;
    for (const auto point : listed_curve.mapped().points) {
      turbine.push_back({point.x, point.y});
    }
    write_entries(row.json(), "turbine", turbine);
  } else if (row.has("flow_maximum") &&
             (row.has("mw_per_flow") || row.has("power_output_maximum")) && !row.has("flow_1")) {
    const double flow = row.number("flow_maximum");
    const double mw = row.has("mw_per_flow") ? flow * row.number("mw_per_flow")
                                             : row.number("power_output_maximum");
    write_entries(row.json(), "turbine",
                  flow > 0 && mw > 0 ? std::vector<TurbinePoint>{{0, 0}, {flow, mw}}
                                     : std::vector<TurbinePoint>(1));
  } else if (!row.write_points("turbine", {"flow", "flow"}, {"mw", "mw"})) {
    row.fault(
        "a reservoir needs flow_maximum with mw_per_flow, a maximum output or a head; or flow_1, "
        "mw_1, "
        "flow_2, mw_2, ...");
  }
}

void note_head_fits(HeadFits fits, const std::string& source, Assembly& assembly) {
  constexpr std::size_t most_told = 10;
  std::ranges::stable_sort(fits, std::greater(),
                           [](const auto& entry) { return worst_error_share(entry.second); });
  for (std::size_t k = 0; k < std::min(fits.size(), most_told); ++k) {
    const auto& [name, fit] = fits[k];
    assembly.note(fmt::format(
        "{}: reservoir {}: with {} head plane(s), output is from {:.3g} MW under to {:.3g} MW over "
        "the true "
        "one: at worst {:.2f}% of its {:.4g} MW, and {:.2f}% on average",
        source, model::in_quotes(name), fit.planes.size(), fit.most_under_mw, fit.most_over_mw,
        100 * worst_error_share(fit), fit.top_mw, 100 * fit.mean_error_mw / fit.top_mw));
  }
  if (fits.size() > most_told) {
    assembly.note(fmt::format("{}: the planes of the other {} reservoir(s) are within {:.2f}%",
                              source, fits.size() - most_told,
                              100 * worst_error_share(fits[most_told].second)));
  }
}

}  // namespace penstock::io
