#include "io/json/json_fields.hpp"

namespace penstock::io {
namespace {

/// Reads those fields of one part, or of the case, that may differ, and refuses the others.
template <typename Part>
void read_variations(JsonObject& object, std::string_view group, std::string_view name,
                     Scenario& scenario) {
  model::Schema<Part>::fields([&](const model::Field& field, auto /*member*/) {
    const auto* value = object.find(field.key);
    if (value == nullptr) {
      return;
    }
    if (!field.varies) {
      object.reject(field.key, "may not differ between scenarios");
    } else if (Series values; object.convert(field.key, *value, values)) {
      scenario.variations.push_back(
          {std::string(group), std::string(name), std::string(field.key), std::move(values)});
    }
  });
}

template <typename Part>
void read_varied_group(JsonObject& object, Scenario& scenario) {
  constexpr auto group = model::Schema<Part>::group;
  for (const auto* member : object.named_objects(group)) {
    auto part = object.inner(
        *member, fmt::format("{} {}", model::Schema<Part>::label, model::in_quotes(member->key())));
    read_variations<Part>(part, group, member->key(), scenario);
    part.finish();
  }
}

}  // namespace

void read_scenario(JsonObject& object, Scenario& scenario) {
  object.read("weight", scenario.weight);
  read_variations<Case>(object, "", "", scenario);
  static const Case kinds;
  model::for_each_named_group(kinds, [&]<typename Part>(const std::vector<Part>& /*parts*/) {
    if constexpr (!std::is_same_v<Part, Scenario>) {
      read_varied_group<Part>(object, scenario);
    }
  });
  if (object.find("contingencies") != nullptr) {
    object.reject("contingencies", "may not differ between scenarios");
  }
}

}  // namespace penstock::io
