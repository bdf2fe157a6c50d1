#include "primal/search/own_space.hpp"

#include <cmath>

#include "parallel/archive.hpp"
#include "primal/tuning.hpp"

namespace penstock::primal {
namespace {

double gain_of(Responder& responder, int unit, const Push& push) {
  return responder.least_loss(unit, false) > 0 ? 0
                                               : responder.best_response(unit, push).value_or(0);
}

}  // namespace

Score score_of(const Dispatch& dispatch) {
  const double imbalance = dispatch.total_imbalance_mw();
  const System& system = dispatch.system();
  // Beside a future cost, the size of the whole says nothing.
  const double operating = dispatch.cost_without_imbalance() - system.fixed_future_cost;
  return {
      imbalance < balanced_mw ? 0 : imbalance, dispatch.cost(),
      tuning::least_gain_share * std::abs(operating) / system.hours + 1e-7 * system.price_scale};
}

OwnSpace::OwnSpace(Dispatch& dispatch, const RowPrices& centre, parallel::Crew* crew)
    : dispatch_(dispatch),
      centre_(centre),
      crew_(crew),
      market_(dispatch, centre),
      responders_(crew == nullptr ? 1 : crew->threads(), Responder(market_)),
      work_before_(dispatch.work()) {
  for (int unit = 0; unit < dispatch.system().units(); ++unit) {
    if (!dispatch.system().is_common(unit)) {
      units_.push_back(unit);
    }
  }
}

double OwnSpace::work() const {
  return static_cast<double>(dispatch_.work() - work_before_ + market_.work() +
                             (crew_ == nullptr ? responders_.front().work() : 0));
}

void OwnSpace::price_imbalance(double margin) {
  dispatch_.price_imbalance(centre_, margin);
  enforce_all_rows();
}

bool OwnSpace::try_changes(std::span<const Change> changes, double cutoff) {
  if (!dispatch_.is_sound()) {
    return false;
  }
  const bool was_balanced = dispatch_.total_imbalance_mw() < balanced_mw;
  dispatch_.begin_trial();
  for (const auto& [unit, on] : changes) {
    dispatch_.commit(unit, on);
  }
  if (dispatch_.solve(cutoff) && (!was_balanced || dispatch_.total_imbalance_mw() < balanced_mw)) {
    dispatch_.keep_trial();
    return true;
  }
  dispatch_.undo_trial();
  return false;
}

bool OwnSpace::try_market(double cutoff) {
  const std::vector<Change> changes = market_.changes();
  market_.revert();
  return try_changes(changes, cutoff);
}

void OwnSpace::recall() {
  for (int unit = 0; unit < std::ssize(remembered_); ++unit) {
    dispatch_.commit(unit, remembered_[unit]);
  }
  dispatch_.reoptimise();
}

std::vector<double> OwnSpace::least_losses(std::span<const int> units, bool at_centre) {
  std::vector<double> losses;
  for (const int unit : units) {
    losses.push_back(responder().least_loss(unit, at_centre));
  }
  return losses;
}

std::vector<double> OwnSpace::gains(std::span<const int> units, const Pushes& pushes) {
  std::vector<double> gains;
  gains.reserve(units.size());
  for (const int unit : units) {
    gains.push_back(gain_of(responder(), unit, push_of(pushes, unit)));
  }
  return gains;
}

std::vector<double> OwnSpace::gains_of_all() {
  if (crew_ == nullptr) {
    return gains(units_, {});
  }
  const int count = static_cast<int>(units_.size());
  const int ranks = crew_->size();
  std::vector<double> own((count - crew_->rank() + ranks - 1) / ranks);
  crew_->for_each(static_cast<int>(own.size()), [&](int index, int thread) {
    own[index] = gain_of(responders_[thread], units_[crew_->rank() + index * ranks], {});
    responders_[thread].forget();
  });
  std::vector<double> all(count);
  const std::vector<parallel::Bytes> parts = crew_->share(parallel::pack(own));
  for (int rank = 0; rank < ranks; ++rank) {
    parallel::unpack(parts[rank], own);
    for (int index = 0; index < std::ssize(own); ++index) {
      all[rank + index * ranks] = own[index];
    }
  }
  return all;
}

bool OwnSpace::respond(int unit, const Push& push, double limit) {
  return (limit > 0 || responder().least_loss(unit, false) <= 0) &&
         responder().best_response(unit, push) &&
         market_.change(unit, responder().proposal(), limit);
}

double OwnSpace::estimate(const Change& change) {
  const double added = market_.change(change.unit, change.on).value_or(0);
  market_.revert();
  return added;
}

}  // namespace penstock::primal
