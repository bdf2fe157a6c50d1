#pragma once

// The cases that a plan draws on. One at a time is held in memory.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/case_file.hpp"
#include "parallel/communicator.hpp"
#include "study/plan/plan.hpp"

namespace penstock::study {

struct SourceFacts {
  std::string name;  ///< its file's stem, after as many folders as tell it from the others
  std::string digest;
  std::string fault;  ///< why it cannot be read; empty if it can
  std::string start;
  int steps = 0;
  double step_minutes = 60;

  double hours_in(int count) const { return count * step_minutes / 60; }
};

class Sources {
 public:
  /// Collective: the ranks share the reading. Throws InputError if a change in the plan does not
  /// fit a case. `plan` must outlive this.
  Sources(const Plan& plan, io::ReadOptions reading, const parallel::Communicator& ranks);

  const std::vector<SourceFacts>& facts() const { return facts_; }
  /// For each variation of the plan, the units that it takes out in turn or by chance.
  const std::vector<std::vector<std::string>>& outage_candidates() const { return candidates_; }

  /// With the plan's prices. Throws InputError if it is unreadable or has changed since.
  const Case& load(std::size_t index);

 private:
  void read(std::size_t index);
  std::vector<std::string> inspect(std::size_t index, std::vector<std::string>& faults);

  const Plan& plan_;
  io::ReadOptions reading_;
  std::vector<SourceFacts> facts_;
  std::vector<std::vector<std::string>> candidates_;
  std::optional<std::size_t> loaded_index_;
  Case loaded_;
};

}  // namespace penstock::study
