#pragma once

// Where a plan's windows fall in a case.

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "study/horizon/window.hpp"
#include "study/plan/plan.hpp"
#include "study/plan/sources.hpp"

namespace penstock::study {

/// A stretch of a source: one member, or a chain of them, for each variant.
struct Span {
  std::size_t source = 0;
  Window window;
  int kept_steps = 0;  ///< by each window of a chain; 0 if it is no chain
  int look_ahead_steps = 0;
  int unkept_steps = 0;  ///< after `window`: the last look-ahead, as far as the source has it

  std::size_t members() const {
    return kept_steps == 0 ? 1 : (window.steps() + kept_steps - 1) / kept_steps;
  }
  /// All the steps that any member sees.
  Window seen() const { return {window.begin, window.end + unkept_steps}; }
  /// Without its look-ahead.
  Window kept_by(std::size_t member) const {
    const int begin = window.begin + static_cast<int>(member) * kept_steps;
    return {begin, kept_steps == 0 ? window.end : std::min(window.end, begin + kept_steps)};
  }
  /// With its look-ahead.
  Window steps_of(std::size_t member) const {
    const Window kept = kept_by(member);
    return {kept.begin, std::min(seen().end, kept.end + look_ahead_steps)};
  }
};

/// Appends the spans of one source, and a note on hours that no window covers. Throws InputError
/// if a window lies outside the case.
void add_spans(const WindowPlan& windows, std::size_t source, const SourceFacts& facts,
               std::vector<Span>& spans, std::vector<std::string>& notes);

}  // namespace penstock::study
