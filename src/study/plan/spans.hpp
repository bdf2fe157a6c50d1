#pragma once

// Where a plan's windows fall in a case.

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
  int kept_hours = 0;  ///< by each window of a chain; 0 if it is no chain

  std::size_t members() const {
    return kept_hours == 0 ? 1 : (window.hours() + kept_hours - 1) / kept_hours;
  }
};

/// Appends the spans of one source, and a note on hours that no window covers. Throws InputError
/// if a window lies outside the case.
void add_spans(const WindowPlan& windows, std::size_t source, const SourceFacts& facts,
               std::vector<Span>& spans, std::vector<std::string>& notes);

}  // namespace penstock::study
