#pragma once

#include <optional>

#include "dual/lead.hpp"
#include "parallel/crew.hpp"
#include "primal/parts/fleet_parts.hpp"

namespace penstock::primal {

/// The first schedule of a large fleet, constructed part by part on all ranks and threads. No rank
/// ever holds a dispatch of the whole. Construct it on every rank; the functions are for root.
class PartRecovery {
 public:
  PartRecovery(const System& system, parallel::Crew& crew);
  PartRecovery(const PartRecovery&) = delete;
  PartRecovery& operator=(const PartRecovery&) = delete;

  bool applies() const { return !parts_.empty(); }
  /// Nothing if some part has no schedule.
  std::optional<Dispatch::Completed> construct(const dual::Lead& lead);

 private:
  /// How a part answers the multipliers.
  struct Answer {
    Commitment commitment;
    std::vector<resources::Plan> plans;
    Service given;
  };

  /// Calls `work(part)` for this rank's parts, and packs what it returns.
  parallel::Bytes for_own_parts(const std::function<parallel::Bytes(int)>& work);
  /// What `for_own_parts` gave on all ranks, by part.
  std::vector<parallel::Bytes> ask_parts(int request, const parallel::Bytes& payload);
  Answer answer(const FleetPart& part, const std::vector<resources::Plan>& plans) const;
  parallel::Bytes construct_part(int part, const Service& missing);

  const System& system_;
  parallel::Crew& crew_;
  std::vector<FleetPart> parts_;
  int answer_request_, construct_request_;
  RowPrices multipliers_;
  std::vector<Answer> answers_;
};

}  // namespace penstock::primal
