#include "audit/findings.hpp"

namespace penstock::model {

bool Findings::has_room() {
  const bool is_full = kept_.size() >= Faults::most_kept;
  dropped_ += is_full ? 1 : 0;
  return !is_full;
}

void Findings::add_outside(std::string_view what, const Party& party, int step, double value,
                           rulebook::Limits limits) {
  if (has_room()) {
    kept_.push_back(fmt::format("{} {}: {}{} is {:.6f}, outside [{:.6f}, {:.6f}]", step_, step + 1,
                                what, party.label.empty() ? "" : " of " + party.text(), value,
                                limits.least + 0.0, limits.most + 0.0));
  }
}

void Findings::append(const Findings& later) {
  for (const auto& fault : later.kept_) {
    add("{}", fault);
  }
  dropped_ += later.dropped_;
}

std::vector<std::string> Findings::lines() const {
  auto lines = kept_;
  if (dropped_ > 0) {
    lines.push_back(fmt::format("and {} more", dropped_));
  }
  return lines;
}

}  // namespace penstock::model
