#pragma once

#include <functional>
#include <unordered_set>

#include "primal/scenarios/joint_dispatch.hpp"
#include "primal/search/pushes.hpp"

namespace penstock::primal {

/// Construction and local search over the common units, on root. A unit's answer is one DP on its
/// costs in all scenarios' markets together; the sum of the dispatches judges it.
class JointSearch {
 public:
  using Stop = std::function<bool()>;

  explicit JointSearch(JointDispatch& joint) : joint_(joint) {}

  /// Begins new dispatches, and widens the margin on imbalance in stages as `construct` does.
  /// Goes back to the earlier commitment, if there is a better one.
  void construct(const System& system, bool holds_water, const Stop& should_stop);
  /// Goes on from commitments as for `JointDispatch::commit`, if they are better.
  void adopt(const std::vector<Commitment>& commitments);
  /// One pass over the horizon, of about that much work. `hourly_gap`, the cost above the bound for
  /// each hour, sets the scale of what is worth trying.
  void search(double hourly_gap, double work, const Stop& should_stop);

 private:
  using Play = JointDispatch::Play;

  const System& system() { return joint_.first().market().dispatch().system(); }
  Market& market() { return joint_.first().market(); }
  Responder& responder() { return joint_.first().responder(); }
  JointDispatch::Told play(const Play& play);
  std::vector<double> least_losses(std::span<const int> units, bool at_centre);
  std::vector<int> let_answer(std::span<const int> units, const Pushes& pushes = {});
  bool change_if_it_gains(int unit, const Push& push);
  bool try_changes(const std::vector<Change>& changes);
  void settle(int attempts);
  void find_candidates(double hourly_gap);
  bool play_out(const Pushes& pushes);
  bool kick(double hourly_gap);
  void explore(double hourly_gap, double work, const Stop& should_stop);
  void note_if_best();
  void return_to_best();

  JointDispatch& joint_;
  std::vector<int> common_units_;
  resources::Random random_{1};
  Hours window_;
  double water_stiffness_ = 0;
  double added_cost_ = 0;                        ///< by what has changed in the markets
  std::optional<JointDispatch::Standing> best_;  ///< of what the scenarios remember
  Candidates candidates_;
  std::unordered_set<std::uint64_t> tried_;
};

}  // namespace penstock::primal
