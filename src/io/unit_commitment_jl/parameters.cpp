#include <cmath>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

constexpr std::pair<double, double> newest_version{0, 5};

void read_version(JsonObject& parameters, const std::string& source, Instance& instance) {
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
  } else {
    instance.version = {*major, *minor};
  }
}

void read_horizon(JsonObject& parameters, Case& problem) {
  int step_minutes = 60;
  if (parameters.read("Time step (min)", step_minutes) && step_minutes < 1) {
    parameters.reject("Time step (min)", fmt::format("is {}, but must be positive", step_minutes));
    return;
  }
  problem.step_minutes = step_minutes;
  std::vector<double> steps;
  bool is_present = false;
  for (const std::string_view key : {"Time horizon (h)", "Time (h)", "Time horizon (min)"}) {
    is_present = is_present || parameters.find(key) != nullptr;
    if (double length = 0; parameters.read(key, length)) {
      steps.push_back(length * (key.ends_with("(min)") ? 1 : 60) / step_minutes);
    }
  }
  if (steps.empty() && is_present) {
    return;  // with a fault of its own
  }
  if (steps.size() == 1 && steps[0] >= 1 && steps[0] <= model::limits::hours &&
      std::abs(steps[0] - std::round(steps[0])) < 1e-6) {
    problem.hours = static_cast<int>(std::round(steps[0]));
  } else {
    parameters.reject("Time horizon (h)",
                      fmt::format("must be given once, as whole {} from 1 to the limit of {}",
                                  step_minutes == 60 ? "hours" : "steps", model::limits::hours));
  }
}

}  // namespace

void read_parameters(JsonObject& root, const std::string& source, Instance& instance) {
  auto parameters = root.inner(*root.find("Parameters"), "Parameters");
  read_version(parameters, source, instance);
  read_horizon(parameters, instance.problem);
  instance.faults.throw_if_any(source);  // every series depends on the horizon
  // Its format page prices a surplus too, but its model has no variable for one.
  instance.problem.unserved_price =
      instance.penalty(parameters, "Power balance penalty ($/MW)", 1000);
  instance.problem.reserve_shortfall_price =
      instance.penalty(parameters, "Reserve shortfall penalty ($/MW)", -1);
  parameters.read("Base MVA", instance.base_mva);
  for (const char* key :
       {"Scenario name", "Scenario weight", "Investment cost weight", "Flexiramp penalty ($/MW)"}) {
    parameters.find(key);
  }
  instance.finish(parameters);
}

}  // namespace penstock::io::unit_commitment_jl
