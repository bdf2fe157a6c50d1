#pragma once

#include <vector>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

/// The dispatch's prices over a window of hours, as the market needs them: two for the whole
/// system, which it moves, and what all other rows pay at each site, which it takes as given.
class Quotes {
 public:
  /// The dispatch must outlive it.
  explicit Quotes(const Dispatch& dispatch) : dispatch_(dispatch) {}

  void read(Hours window);

  const Dispatch& dispatch() const { return dispatch_; }
  double energy(int hour) const {
    return dispatch_.coupled().dual(couplings::Pool::balance_row(hour));
  }
  /// Of room upwards, whether it goes to spinning reserve or to products. Also for the hour after
  /// the window.
  double room(int hour) const { return spinning(hour) + common_room(hour); }
  /// The part of that which the units' own rows of room carry, where they all do.
  double common_room(int hour) const {
    return common_room_.empty() ? 0 : common_room_[hour - window_.begin];
  }
  bool has_other_rows() const { return others_.channels() > 0; }
  /// Zero for a channel that is absent.
  double other(int channel, int hour, int site) const {
    return channel == Channels::absent || !has_other_rows()
               ? 0
               : others_(channel, hour - window_.begin, site);
  }

 private:
  double spinning(int hour) const {
    return dispatch_.coupled().dual(dispatch_.pool().reserve_row(hour));
  }
  double least_room_price(int hour) const;

  const Dispatch& dispatch_;
  Hours window_;
  std::vector<double> common_room_;
  SiteTable others_;
};

}  // namespace penstock::primal
