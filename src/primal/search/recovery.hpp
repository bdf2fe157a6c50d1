#pragma once

#include <functional>
#include <optional>

#include "parallel/crew.hpp"
#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

/// Finds and improves the commitment, with the whole crew. Every rank keeps an equal copy of the
/// dispatch by making the same changes to it, and does its share of the looking. Construct it on
/// every rank; the functions are for root.
class Recovery {
 public:
  Recovery(const System& system, parallel::Crew& crew);
  Recovery(const Recovery&) = delete;
  Recovery& operator=(const Recovery&) = delete;

  /// Constructs a commitment from the subproblems' at `multipliers`. If there is one already, the
  /// better parts of the two are joined.
  void construct(const Commitment& start, const RowPrices& multipliers, const HeldWater& held,
                 const std::function<bool()>& should_stop);
  /// Joins the better parts of a commitment from elsewhere to the present one.
  void adopt(const Commitment& commitment);
  /// One pass of local search over the horizon, in `searchers` independent parts. Returns its work.
  std::int64_t search(const Prices& multipliers, double hourly_gap, int searchers);

  /// After the first `construct`.
  const Dispatch& dispatch() const { return *dispatch_; }

 private:
  struct Outcome {
    int searcher = 0;
    double cost = 0;
    std::int64_t work = 0;
    std::vector<Change> changes;

    void fields(auto& archive) { archive(searcher, cost, work, changes); }
  };

  int enrol(void (Recovery::*handler)(std::span<const std::byte>));
  void begin_draft(std::span<const std::byte> request);
  void advance_draft(std::span<const std::byte> request);
  void join(const Commitment& base, std::span<const Change> changes);
  void join_commitment(std::span<const std::byte> request);
  void run_searchers(std::span<const std::byte> request);

  const System& system_;
  std::shared_ptr<const couplings::Pool> pool_;
  parallel::Crew& crew_;
  int begin_request_, advance_request_, join_request_, search_request_;
  std::optional<Dispatch> dispatch_;
  std::optional<Dispatch> draft_;
  RowPrices draft_multipliers_;
  double draft_margin_ = 0;
  int passes_ = 0;
  std::int64_t last_work_ = 0;
};

}  // namespace penstock::primal
