#include "io/unit_commitment_jl/instance.hpp"

#include <algorithm>
#include <cmath>

namespace penstock::io::unit_commitment_jl {

void Instance::add_unmodelled(const std::string& what, const std::string& where) {
  ++unmodelled.try_emplace(what, where, 0).first->second.second;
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
    object.reject(key, fmt::format("has {} values for {} hours", values.size(), problem.hours));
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
    object.reject(key, fmt::format("has {} values for {} hours", value->size(), problem.hours));
  } else if (value != nullptr) {
    states.clear();
    for (const auto& element : *value) {
      states.push_back(flag(element));
    }
  }
  return states;
}

void Instance::read_connection(JsonObject& object) const {
  if (std::string bus; object.read("Bus", bus) && !buses.contains(bus)) {
    object.reject("Bus", fmt::format("is {}, but no bus has that name", model::in_quotes(bus)));
  }
  object.find("Minimum reactive power (MVAr)");
  object.find("Maximum reactive power (MVAr)");
  object.find("Apparent power limit (MVA)");
}

void Instance::expect_zero(JsonObject& object, std::string_view key, const std::string& what) {
  if (!is_zero(series(object, key, 0.0))) {
    add_unmodelled(what, object.subject());
  }
}

bool is_zero(const Series& series) { return series == Series(0.0); }

}  // namespace penstock::io::unit_commitment_jl
