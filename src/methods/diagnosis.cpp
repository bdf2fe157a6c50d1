#include "methods/diagnosis.hpp"

#include <fmt/format.h>

#include "model/diagnosis/diagnose.hpp"
#include "model/scenarios.hpp"

namespace penstock::methods {

std::function<std::string()> enrol_diagnosis(resources::ScenarioSet& scenarios) {
  using resources::ScenarioSet;
  const auto diagnose = scenarios.enrol<int>([&](int, const ScenarioSet::Visit& visit) {
    const Case& own = scenarios.own_case();
    const std::vector<std::string> reasons =
        own.scenarios.empty()
            ? model::evident_infeasibilities(own)
            : model::evident_infeasibilities(model::scenario_case(own, visit.slot));
    if (!reasons.empty()) {
      visit.reply = parallel::pack(scenarios.label(visit.slot), reasons);
    }
  });
  return [&scenarios, diagnose] {
    constexpr std::size_t most_reasons_of_several = 12;
    const ScenarioSet::Totals totals = diagnose(0, 0);
    std::string text;
    std::size_t lines = 0;
    std::size_t left_out = 0;
    for (const auto& [scenario, reply] : totals.replies) {
      std::string label;
      std::vector<std::string> reasons;
      parallel::unpack(reply, label, reasons);
      for (const std::string& reason : reasons) {
        if (lines < most_reasons_of_several || scenarios.count() == 1) {
          text += fmt::format("{}{}{}", lines++ == 0 ? "" : "\n", label, reason);
        } else {
          ++left_out;
        }
      }
    }
    return left_out == 0 ? text
                         : fmt::format("{}\nand {} more; {} of the {} scenarios have no schedule",
                                       text, left_out, totals.replies.size(), scenarios.count());
  };
}

}  // namespace penstock::methods
