#include "io/unit_commitment_jl/read.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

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

void tell_findings(const std::string& source, const ReadOptions& options,
                   const Instance& instance) {
  for (const auto* findings : {&instance.left_out, &instance.unmodelled}) {
    for (const auto& phrase : findings->phrases()) {
      options.note(fmt::format("{}: left out: {}", source, phrase));
    }
  }
  for (const auto& [findings, heading] :
       {std::pair{&instance.passed_over, "passed over, as in UnitCommitment.jl"},
        {&instance.repaired, "as in UnitCommitment.jl"},
        {&instance.departures, "unlike in UnitCommitment.jl"}}) {
    if (const auto phrases = findings->phrases(); !phrases.empty()) {
      options.note(fmt::format("{}: {}: {}", source, heading, fmt::join(phrases, "; ")));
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
  const bool with_grid = options.with_network || !options.leave_out_unmodelled;
  read_network(sections, with_grid && !options.one_bus, instance);
  read_reserves(sections, instance);
  read_generators(sections, instance);
  read_other_resources(sections, instance);
  instance.finish(sections);
  if (instance.faults.empty()) {  // else the rules would speak of stand-ins
    instance.faults.add_case_faults(instance.problem);
  }
  if (instance.faults.empty() && !instance.interfaces.empty()) {
    if (const auto obstacle =
            grids::add_interfaces(instance.interfaces, instance.problem, source, options)) {
      instance.unmodelled.add(*obstacle, model::in_quotes(instance.interfaces.front().name));
    }
    instance.faults.add_case_faults(instance.problem);
  }
  for (const auto& phrase : instance.unmodelled.phrases()) {
    if (!options.leave_out_unmodelled) {
      instance.faults.add(
          "Penstock does not model {}; --leave-out-unmodelled{} reads the case without them",
          phrase, instance.problem.lines.empty() ? "" : " --with-network");
    }
  }
  instance.faults.throw_if_any(source);
  tell_findings(source, options, instance);
  return std::move(instance.problem);
}

}  // namespace penstock::io::unit_commitment_jl
