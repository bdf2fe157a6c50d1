#include "model/diagnosis/wording.hpp"

#include <algorithm>
#include <cmath>

#include "model/rules.hpp"

namespace penstock::model {

std::string amount(double value) {
  return fmt::format("{:.12g}", std::round(value * 1e4) / 1e4 + 0.0);
}

std::string Wording::span(int begin, int end) const {
  return end == begin + 1 ? fmt::format("{} {}", step(), end)
                          : fmt::format("{}s {}-{}", step(), begin + 1, end);
}

std::string Wording::listed(const std::vector<int>& steps) const {
  constexpr int most_runs = 8;
  std::string text = fmt::format("{}{} ", step(), steps.size() == 1 ? "" : "s");
  std::size_t next = 0;
  for (int run = 0; run < most_runs && next < steps.size(); ++run) {
    const int first = steps[next];
    int last = first;
    while (++next < steps.size() && steps[next] == last + 1) {
      ++last;
    }
    text += fmt::format("{}{}", run > 0 ? ", " : "", first + 1);
    text += last > first ? fmt::format("-{}", last + 1) : "";
  }
  return next < steps.size() ? fmt::format("{} and {} more", text, steps.size() - next) : text;
}

bool Proofs::report(std::string_view what, const std::function<double(int)>& excess_mw,
                    const std::function<std::string(int)>& detail) {
  std::vector<int> steps;
  for (int t = 0; t < steps_; ++t) {
    if (excess_mw(t) > tolerance) {
      steps.push_back(t);
    }
  }
  if (!steps.empty()) {
    const int worst = std::ranges::max(steps, {}, excess_mw);
    add("{} in {}, by {} MW{}: {}", what, say.listed(steps), amount(excess_mw(worst)),
        steps.size() > 1 ? fmt::format(" in {}, the worst", say.at(worst)) : "", detail(worst));
  }
  return !steps.empty();
}

}  // namespace penstock::model
