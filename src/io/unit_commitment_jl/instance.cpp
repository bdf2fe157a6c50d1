#include "io/unit_commitment_jl/instance.hpp"

#include <algorithm>
#include <cmath>

namespace penstock::io::unit_commitment_jl {
namespace {

std::string wrong_length(std::size_t length, const Case& problem) {
  return fmt::format("has {} values for {} {}", length, problem.hours,
                     problem.step_minutes == 60 ? "hours" : "steps");
}

std::string place_of(const JsonObject& object) {
  return object.subject().empty() ? "the instance" : object.subject();
}

}  // namespace

void Findings::add(const std::string& what, const std::string& where) {
  ++found_.try_emplace(what, where, 0).first->second.second;
}

std::vector<std::string> Findings::phrases() const {
  std::vector<std::string> phrases;
  for (const auto& [what, found] : found_) {
    const auto& [where, count] = found;
    phrases.push_back(count > 1 ? fmt::format("{} ({} and {} more)", what, where, count - 1)
                                : fmt::format("{} ({})", what, where));
  }
  return phrases;
}

Series Instance::per_hour(const Series& per_step) const {
  auto values = per_step.values();
  for (double& value : values) {
    value *= steps_per_hour();
  }
  return per_step.is_constant() ? Series(values.front()) : Series(std::move(values));
}

Series Instance::series(JsonObject& object, std::string_view key,
                        std::optional<double> fallback) const {
  const auto* value = fallback ? object.find(key) : object.require(key);
  return value != nullptr ? series(object, key, *value) : Series(fallback.value_or(0));
}

Series Instance::series(JsonObject& object, std::string_view key, const JsonValue& value) const {
  Series hourly;
  object.convert(key, value, hourly);
  const auto& values = hourly.values();
  if (!hourly.is_constant() && std::ssize(values) != problem.hours) {
    object.reject(key, wrong_length(values.size(), problem));
    return {};
  }
  if (!std::ranges::all_of(values, [](double x) { return std::isfinite(x); })) {
    object.reject(key, "must hold finite numbers");
    return {};
  }
  return std::ranges::count(values, values.front()) == std::ssize(values) ? values.front() : hourly;
}

std::vector<std::optional<bool>> Instance::flags(JsonObject& object, std::string_view key) const {
  const auto flag = [&](const JsonValue& value) {
    std::optional<bool> state;
    if (!value.is_null()) {
      object.convert(key, value, state);
    }
    return state;
  };
  const auto* value = object.find(key);
  std::vector<std::optional<bool>> states(problem.hours);
  if (value != nullptr && !value->is_list()) {
    std::ranges::fill(states, flag(*value));
  } else if (value != nullptr && value->size() != states.size()) {
    object.reject(key, wrong_length(value->size(), problem));
  } else if (value != nullptr) {
    states.clear();
    for (const auto& element : *value) {
      states.push_back(flag(element));
    }
  }
  return states;
}

std::optional<Series> Instance::penalty(JsonObject& object, std::string_view key, double fallback) {
  const auto price = series(object, key, fallback);
  const auto hard = std::ranges::count_if(price.values(), [](double x) { return x < 0; });
  if (hard > 0 && hard < std::ssize(price.values())) {
    unmodelled.add("penalties that hold in some hours only", place_of(object));
  }
  return hard > 0 ? std::nullopt : std::optional(per_hour(price));
}

std::string Instance::bus(JsonObject& object, std::string_view key) const {
  const bool has_grid = !problem.buses.empty();
  std::string name;
  if ((has_grid ? object.read_required(key, name) : object.read(key, name)) &&
      !buses.contains(name)) {
    object.reject(key, fmt::format("is {}, but no bus has that name", model::in_quotes(name)));
  }
  return has_grid ? name : "";
}

std::string Instance::read_connection(JsonObject& object) const {
  object.find("Minimum reactive power (MVAr)");
  object.find("Maximum reactive power (MVAr)");
  object.find("Apparent power limit (MVA)");
  return bus(object, "Bus");
}

void Instance::expect_zero(JsonObject& object, std::string_view key, const std::string& what) {
  if (!is_zero(series(object, key, 0.0))) {
    unmodelled.add(what, object.subject());
  }
}

bool Instance::is_candidate(JsonObject& object) {
  const bool is_unbuilt = std::ranges::max(series(object, "Investment cost ($)", 0.0).values()) > 0;
  if (is_unbuilt) {
    unmodelled.add("candidates for investment", object.subject());
  }
  return is_unbuilt;
}

void Instance::finish(JsonObject& object) {
  for (const auto key : object.accept_strange_keys()) {
    passed_over.add("the key " + model::in_quotes(key), place_of(object));
  }
  object.finish();
}

bool is_zero(const Series& series) { return series == Series(0.0); }

}  // namespace penstock::io::unit_commitment_jl
