#pragma once

// Spinning reserve and reserve products, and how they share the room of each resource.

#include <map>
#include <tuple>

#include "milp/resources.hpp"
#include "milp/site.hpp"

namespace penstock::milp {

class Reserves {
 public:
  struct Holder {
    ResourceKind kind;
    int resource;
    const std::vector<ReserveOffer>& offers;
    bool spins;  ///< what is left of its room upwards counts as spinning reserve
  };

  Reserves(Site site, const Schedule& start);

  /// For each hour, 1 if any requirement can use the holder's room upwards.
  std::vector<std::uint8_t> room_wanted_of(const Holder& holder) const;
  /// `on` is for thermal units, and empty for the others.
  void share_room(const Holder& holder, const Offer& offer, const Hourly& on = {});
  void add_offline(int unit, const Hourly& on);
  /// After all resources, within the block of the system.
  void require_spinning(const Schedule& start);
  void require_products();
  /// Spinning reserve and its shortfall, beyond the requirement.
  Expression spare_mw(int hour) const {
    return spinning_mw_[hour] - site_.problem.reserve_mw[hour];
  }

  void read(std::span<const double> values, Schedule& schedule) const;

 private:
  using Key = std::tuple<ResourceKind, int, int>;  ///< with the resource and the product

  /// A column of what is held, or 0 if none of the product is needed in that hour.
  Expression hold(const Key& key, std::string_view quantity, int hour, double most_mw,
                  double share_at_start);

  Site site_;
  std::map<Key, std::vector<double>> start_mw_;
  std::map<Key, Hourly> held_mw_;
  std::vector<Hourly> product_mw_;
  Hourly spinning_mw_;
  Hourly shortfall_mw_;
};

}  // namespace penstock::milp
