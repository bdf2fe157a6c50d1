#pragma once

// Offers in a schedule, and in the parts of a case.

#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "resources/system.hpp"

namespace penstock::resources {

/// What resources hold for products, in the order that a Schedule asks for.
class Holdings {
 public:
  explicit Holdings(int hours) : hours_(hours) {}

  void add(ResourceKind kind, int resource, int product, int hour, double mw) {
    if (tidy(mw) > 0) {
      mw_.try_emplace({kind, resource, product}, hours_).first->second[hour] += tidy(mw);
    }
  }
  std::vector<HeldReserve> list() const {
    std::vector<HeldReserve> held;
    for (const auto& [key, mw] : mw_) {
      held.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), mw});
    }
    return held;
  }

 private:
  int hours_;
  std::map<std::tuple<ResourceKind, int, int>, std::vector<double>> mw_;
};

/// Gives every offer's table its shape, with zeros.
void clear_offers(const Case& problem, Schedule& schedule);
/// `product_mw` is by product of the offer, or empty.
void write_offer(const System& system, const Offer& offer, int hour, double mw,
                 std::span<const double> product_mw, Schedule& schedule, Holdings& holdings);

/// Gives `own` that share of every offer of a case without buses.
void copy_offers(const Case& whole, double share, Case& own);
/// Adds what those shares give in `own`.
void add_offered(const Schedule& own, Schedule& whole);

}  // namespace penstock::resources
