#include "model/format_version.hpp"

#include <algorithm>

#include "model/fields.hpp"

namespace penstock::model {
namespace {

template <typename Part, typename Member>
bool outgrows_first_version(const Part& /*part*/, Member /*member*/) {
  return false;
}

template <typename Part>
bool outgrows_first_version(const Part& part, Duration<Part> member) {
  return part.*member.fraction != 0;
}

template <typename Part>
bool outgrows_first_version(const Part& part, ByStep<Part> member) {
  return !(part.*member.by_step).empty();
}

bool outgrows_first_version(const ThermalUnit& unit, std::vector<StartupCost> ThermalUnit::*steps) {
  return std::ranges::any_of(unit.*steps, [](const auto& step) { return step.lag_fraction != 0; });
}

template <typename Part>
int version_of_part(const Part& part) {
  static const Part defaults{};
  int version = 1;
  Schema<Part>::fields([&](const Field& field, auto member) {
    if (field.first_version > version && get(part, member) != get(defaults, member)) {
      version = field.first_version;
    } else if (outgrows_first_version(part, member)) {
      version = std::max(version, 2);
    }
  });
  return version;
}

}  // namespace

int format_version(const Case& problem) {
  int version = version_of_part(problem);
  std::size_t units = 0;
  for_each_group(problem, [&](const auto& group) { units += group.size(); });
  std::size_t parts = 0;
  for_each_named_group(problem, [&](const auto& group) {
    parts += group.size();
    for (const auto& part : group) {
      version = std::max(version, version_of_part(part));
    }
  });
  return std::max(version, parts > units ? 2 : 1);
}

}  // namespace penstock::model
