#pragma once

#include <optional>

#include "dual/ascent.hpp"
#include "dual/branching.hpp"
#include "dual/row_finder.hpp"
#include "methods/monitor.hpp"

namespace penstock::methods {

/// The dual side of the default method, on root. It raises the bound by ever dearer means: the
/// ascent, a slower ascent, cuts, and branching. Each leaves a fresh start for the recovery.
class Bounding {
 public:
  /// The subproblems' commitments at some prices.
  struct Lead {
    couplings::RowPrices prices;
    resources::Commitment commitment;
  };

  Bounding(const resources::System& system, dual::Rounds& rounds, Monitor& monitor,
           const std::optional<Prices>& start);

  /// The first ascent. Nothing if the solve is to finish.
  std::optional<Lead> begin();
  /// Takes the next means, for about that much work, or for one step if that is more.
  std::optional<Lead> tighten(double allotted_work);
  bool is_exhausted() const { return stage_ == Stage::exhausted; }
  /// The best prices without cuts or branches.
  const couplings::RowPrices& centre() const { return centre_; }
  double work() const { return work_ + finder_.work(); }

 private:
  enum class Stage { ascent, slow_ascent, cuts, branching, exhausted };
  struct Climb {
    double bound = -unlimited;
    dual::Multipliers mean;
    dual::Round last;  ///< at the mean, unless the climb was cut short
    std::optional<dual::Tally> tally;
    bool complete = false;
  };

  Climb climb(double final_temperature, double tally_below, std::span<const dual::Fixing> fixings);
  dual::Round solve_round(const dual::Multipliers& multipliers, bool with_schedules,
                          std::span<const dual::Fixing> fixings);
  std::optional<Lead> lead_of(const Climb& climb) const;
  std::optional<Lead> ascend_slowly();
  std::optional<Lead> add_cuts();
  std::optional<Lead> branch(double allotted_work);
  double cutoff() const;
  double gap_share() const;

  const resources::System& system_;
  dual::Rounds& rounds_;
  Monitor& monitor_;
  couplings::Pool& pool_;
  dual::RowFinder finder_;
  Stage stage_ = Stage::ascent;
  std::optional<dual::Ascent> ascent_;
  couplings::RowPrices centre_;
  dual::Multipliers best_;
  std::optional<dual::Tally> tally_;
  dual::Cuts cuts_;
  int cut_passes_ = 0;
  std::optional<dual::Branching> branching_;
  double work_ = 0;
};

}  // namespace penstock::methods
