#include "io/unit_commitment_jl/read.hpp"

#include <algorithm>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

constexpr std::pair<double, double> newest_version{0, 5};

void check_version(JsonObject& parameters, const std::string& source) {
  const auto* value = parameters.find("Version");
  if (value == nullptr) {
    return;
  }
  const auto text = value->is_text() ? std::string(value->text()) : value->description();
  const auto after_major = std::string_view(text).substr(text.find('.') + 1);
  const auto major = parse_number(text.substr(0, text.find('.')));
  const auto minor = parse_number(after_major.substr(0, after_major.find_first_of(".-")));
  if (!major || !minor) {
    parameters.expected("Version", *value, "a version such as \"0.4\"");
  } else if (std::pair(*major, *minor) > newest_version) {
    throw InputError(fmt::format("{}: is for UnitCommitment.jl {}, but Penstock reads up to {}.{}",
                                 source, model::in_quotes(text), newest_version.first,
                                 newest_version.second));
  }
}

void read_horizon(JsonObject& parameters, Case& problem) {
  int step_minutes = 60;
  if (parameters.read("Time step (min)", step_minutes) && step_minutes != 60) {
    parameters.reject("Time step (min)",
                      fmt::format("is {}, but Penstock schedules whole hours only", step_minutes));
  }
  std::vector<double> given;
  bool is_present = false;
  for (const std::string_view key : {"Time horizon (h)", "Time (h)", "Time horizon (min)"}) {
    is_present = is_present || parameters.find(key) != nullptr;
    if (int length = 0; parameters.read(key, length)) {
      given.push_back(key.ends_with("(min)") ? length / 60.0 : length);
    }
  }
  if (given.empty() && is_present) {
    return;  // with a fault of its own
  }
  if (given.size() != 1 || given[0] < 1 || given[0] > model::limits::hours ||
      given[0] != static_cast<int>(given[0])) {
    parameters.reject("Time horizon (h)",
                      fmt::format("must be given once, as whole hours from 1 to the limit of {}",
                                  model::limits::hours));
  } else {
    problem.hours = static_cast<int>(given[0]);
  }
}

/// A negative penalty means that the constraint is hard.
std::optional<Series> price_of(const Series& penalty, const std::string& where,
                               Instance& instance) {
  const auto hard = std::ranges::count_if(penalty.values(), [](double x) { return x < 0; });
  if (hard > 0 && hard < std::ssize(penalty.values())) {
    instance.add_unmodelled("penalties that hold in some hours only", where);
  }
  return hard > 0 ? std::nullopt : std::optional(penalty);
}

void read_parameters(JsonObject& root, const std::string& source, Instance& instance) {
  const auto& value = *root.find("Parameters");
  auto parameters = root.inner(value, "Parameters");
  check_version(parameters, source);
  read_horizon(parameters, instance.problem);
  instance.faults.throw_if_any(source);  // every series depends on the horizon
  auto& problem = instance.problem;
  problem.unserved_price = problem.surplus_price = price_of(
      instance.series(parameters, "Power balance penalty ($/MW)", 1000.0), "Parameters", instance);
  problem.reserve_shortfall_price =
      price_of(instance.series(parameters, "Reserve shortfall penalty ($/MW)", -1.0), "Parameters",
               instance);
  for (const char* key : {"Base MVA", "Scenario name", "Scenario weight", "Investment cost weight",
                          "Flexiramp penalty ($/MW)"}) {
    parameters.find(key);
  }
  parameters.finish();
}

void check_instance_size(const JsonValue& root, int hours, const std::string& source) {
  std::size_t parts = 0;
  for (const auto& section : root) {
    parts += section.size();
  }
  if (parts * hours > model::limits::unit_hours) {
    throw InputError(fmt::format("{}: {} parts over {} hours are beyond the limit of {} unit-hours",
                                 source, parts, hours, model::limits::unit_hours));
  }
}

void read_buses(JsonObject& root, Instance& instance) {
  auto& demand = instance.problem.demand_mw;
  demand.assign(instance.problem.hours, 0.0);
  root.require("Buses");
  for (const auto* value : root.named_objects("Buses")) {
    JsonObject bus(*value, instance.faults, "bus");
    if (!instance.buses.emplace(value->key()).second) {
      bus.reject("the name", "appears twice");
    }
    const auto load = instance.series(bus, "Load (MW)");
    for (int t = 0; t < instance.problem.hours; ++t) {
      demand[t] += load[t];
    }
    for (const char* key :
         {"Load (MVAr)", "Minimum voltage (p.u.)", "Maximum voltage (p.u.)", "Bus type"}) {
      bus.find(key);
    }
    bus.finish();
  }
}

void read_reserve_product(const JsonValue& value, Instance& instance) {
  JsonObject product(value, instance.faults, "reserve");
  std::string type;
  product.read_required("Type", type);
  const auto amount = instance.series(product, "Amount (MW)");
  const auto penalty = instance.series(product, "Shortfall penalty ($/MW)", -1.0);
  product.find("Parent");  // a parent is a second product, and so is not modelled anyway
  product.finish();
  instance.reserve_names.emplace(value.key());
  if (is_zero(amount)) {
    return;
  }
  if (lower_case(type) != "spinning") {
    instance.add_unmodelled("reserves that are not spinning", product.subject());
  } else if (!instance.modelled_reserve.empty()) {
    instance.add_unmodelled("spinning reserve products after the first", product.subject());
  } else {
    instance.modelled_reserve = value.key();
    instance.problem.reserve_mw = amount;
    instance.problem.reserve_shortfall_price = price_of(penalty, product.subject(), instance);
  }
}

void read_reserves(JsonObject& root, bool is_versioned, Instance& instance) {
  const auto* section = root.find("Reserves");
  const bool is_old = section != nullptr && section->is_object() && section->size() > 0 &&
                      !(*section->begin()).is_object();
  instance.has_named_reserves = !is_old && (is_versioned || section != nullptr);
  if (!is_old) {
    for (const auto* value : root.named_objects("Reserves")) {
      read_reserve_product(*value, instance);
    }
    return;
  }
  auto reserves = root.inner(*section, "Reserves");
  instance.problem.reserve_mw = instance.series(reserves, "Spinning (MW)", 0.0);
  for (const char* key : {"Up-flexiramp (MW)", "Down-flexiramp (MW)"}) {
    if (!is_zero(instance.series(reserves, key, 0.0))) {
      instance.add_unmodelled("reserves that are not spinning", key);
    }
  }
  reserves.finish();
}

void read_network(JsonObject& root, Instance& instance) {
  for (const char* key :
       {"Transmission lines", "Branches", "Interfaces", "Shunt devices", "Contingencies"}) {
    for (const auto* value : root.named_objects(key)) {
      instance.add_unmodelled(lower_case(key), model::in_quotes(value->key()));
    }
  }
}

void settle_unmodelled(const std::string& source, const ReadOptions& options, Instance& instance) {
  for (const auto& [what, found] : instance.unmodelled) {
    const auto& [where, count] = found;
    const auto found_at =
        count > 1 ? fmt::format("{} and {} more", where, count - 1) : std::string(where);
    if (!options.leave_out_unmodelled) {
      instance.faults.add(
          "Penstock does not model {} ({}); --leave-out-unmodelled reads the case without them",
          what, found_at);
    } else if (instance.faults.empty()) {
      options.note(fmt::format("{}: left out: {} ({})", source, what, found_at));
    }
  }
}

}  // namespace

bool is_instance(const JsonValue& root) {
  const auto* parameters = root.find("Parameters");
  return parameters != nullptr && parameters->is_object() && root.find("time_periods") == nullptr;
}

Case read(const JsonValue& root, const std::string& source, const ReadOptions& options) {
  Instance instance;
  JsonObject sections(root, instance.faults);
  read_parameters(sections, source, instance);
  check_instance_size(root, instance.problem.hours, source);
  read_buses(sections, instance);
  read_reserves(sections, root.find("Parameters")->find("Version") != nullptr, instance);
  read_generators(sections, instance);
  read_other_resources(sections, instance);
  read_network(sections, instance);
  sections.finish();
  if (instance.faults.empty()) {  // else the rules would speak of stand-ins
    instance.faults.add_case_faults(instance.problem);
  }
  settle_unmodelled(source, options, instance);
  instance.faults.throw_if_any(source);
  if (!instance.problem.storage.empty()) {
    options.note(source +
                 ": storage never charges and discharges in one hour, and its levels count the "
                 "energy that it can deliver");
  }
  return std::move(instance.problem);
}

}  // namespace penstock::io::unit_commitment_jl
