#include "io/unit_commitment_jl/scenarios.hpp"

#include <algorithm>
#include <cmath>

#include "io/json/json_object.hpp"
#include "io/text/text.hpp"
#include "io/unit_commitment_jl/read.hpp"
#include "model/name_index.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

struct ScenarioFile {
  Case problem;
  Scenario scenario;
};

ScenarioFile read_scenario_file(const std::filesystem::path& path, const ReadOptions& options) {
  const JsonDocument document(read_text(path), path.string());
  if (!document.root().is_object() || !is_instance(document.root())) {
    throw InputError(path.string() +
                     ": is no UnitCommitment.jl instance, and --with-scenario joins only those");
  }
  ScenarioFile file{read(document.root(), path.string(), options), {file_stem(path), 1, {}}};
  ReadingFaults faults;
  JsonObject parameters(*document.root().find("Parameters"), faults);
  parameters.read("Scenario name", file.scenario.name);
  if (parameters.read("Scenario weight", file.scenario.weight) && !(file.scenario.weight > 0)) {
    parameters.expected("Scenario weight", *parameters.find("Scenario weight"), "positive");
  }
  faults.throw_if_any(path.string());
  return file;
}

/// Where a unit's curve is a multiple of the first file's, moves that multiple to its cost factor.
void restate_curve(const ThermalUnit& first, ThermalUnit& unit) {
  const double ratio = unit.production.back().cost / first.production.back().cost;
  const auto is_multiple = [&](const CostPoint& own, const CostPoint& base) {
    return own.mw == base.mw && std::abs(own.cost - ratio * base.cost) <= 1e-9 * std::abs(own.cost);
  };
  if (ratio > 0 && std::ranges::equal(unit.production, first.production, is_multiple)) {
    auto factors = unit.cost_factor.values();
    std::ranges::for_each(factors, [&](double& factor) { factor *= ratio; });
    unit.cost_factor = unit.cost_factor.is_constant() ? Series(factors.front()) : Series(factors);
    unit.production = first.production;
  }
}

/// Turns how a file differs from the first into variations, or else into faults.
class Differences {
 public:
  Differences(const Case& first, Scenario& scenario, model::Faults& faults)
      : first_(first), scenario_(scenario), faults_(faults) {}

  void find(Case other) {
    if (!first_.buses.empty()) {
      other.demand_mw = first_.demand_mw;  // it follows from the buses
    }
    compare(first_, other, "", "", "the instance");
    if (!faults_.empty()) {
      return;
    }
    compare(first_.thermal, other.thermal);
    compare(first_.renewables, other.renewables);
    compare(first_.storage, other.storage);
    compare(first_.exchanges, other.exchanges);
    compare(first_.reserve_products, other.reserve_products);
    compare(first_.constraints, other.constraints);
    compare(first_.buses, other.buses);
    compare(first_.lines, other.lines);
  }

 private:
  template <typename Part>
  void compare(const Part& first, Part& other, std::string_view group, const std::string& name,
               const std::string& subject) {
    model::Schema<Part>::fields([&]<typename Member>(const model::Field& field, Member member) {
      if (model::get(first, member) == model::get(other, member)) {
        return;
      }
      if constexpr (std::is_convertible_v<model::ValueOf<Member>, Series>) {
        if (field.varies) {
          scenario_.variations.push_back({std::string(group), name, std::string(field.key),
                                          Series(model::get(other, member))});
          return;
        }
      }
      faults_.add("{} differs from the first file's in {}, which scenarios must share", subject,
                  field.key);
    });
  }

  template <typename Part>
  void compare(const std::vector<Part>& first, std::vector<Part>& others) {
    const model::NameIndex in_first(first);
    const model::NameIndex in_others(others);
    for (const Part& part : first) {
      if (in_others.find(part.name) < 0) {
        faults_.add("{} of the first file is missing", model::subject(part));
      }
    }
    for (Part& other : others) {
      const int place = in_first.find(other.name);
      if (place < 0) {
        faults_.add("{} is not in the first file", model::subject(other));
        continue;
      }
      if constexpr (std::is_same_v<Part, ThermalUnit>) {
        restate_curve(first[place], other);
      } else if constexpr (std::is_same_v<Part, Line>) {
        if (other.contingency != first[place].contingency) {
          faults_.add("{} is a contingency in only one of this file and the first",
                      model::subject(other));
        }
      }
      if (other != first[place]) {
        compare(first[place], other, model::Schema<Part>::group, other.name, model::subject(other));
      }
    }
  }

  const Case& first_;
  Scenario& scenario_;
  model::Faults& faults_;
};

}  // namespace

Case read_scenarios(const std::filesystem::path& first, const ReadOptions& options) {
  auto [problem, own] = read_scenario_file(first, options);
  problem.scenarios.push_back(std::move(own));
  ReadOptions quietly = options;
  quietly.on_note = nullptr;  // the first file's notes would come again
  for (const auto& path : options.scenario_files) {
    auto [other, scenario] = read_scenario_file(path, quietly);
    model::Faults faults;
    Differences(problem, scenario, faults).find(std::move(other));
    if (std::ranges::count(problem.scenarios, scenario.name, &Scenario::name) > 0) {
      faults.add("an earlier scenario is named {} too; give it another Scenario name",
                 model::in_quotes(scenario.name));
    }
    faults.throw_if_any(path.string());
    problem.scenarios.push_back(std::move(scenario));
  }
  model::validate(problem, first.string());
  return std::move(problem);
}

}  // namespace penstock::io::unit_commitment_jl
