#include "parallel/stop.hpp"

#include <algorithm>
#include <utility>

namespace penstock::parallel {
namespace {

constexpr double grace_seconds = 0.4;
constexpr double seconds_between_asking = 0.005;

}  // namespace

Stop::Stop(Stopwatch watch, double limit_seconds, std::function<bool()> is_requested)
    : watch_(watch), limit_seconds_(limit_seconds), is_requested_(std::move(is_requested)) {}

bool Stop::is_requested() const {
  if (is_requested_ && requested_at_ == never && std::this_thread::get_id() == owner_) {
    asked_at_ = watch_.seconds();
    requested_at_ = is_requested_() ? asked_at_ : never;
  }
  return requested_at_ < never;
}

double Stop::overdue_seconds() const {
  const double now = watch_.seconds();
  if (std::this_thread::get_id() == owner_ && now >= asked_at_ + seconds_between_asking) {
    is_requested();
  }
  return now - std::min<double>(limit_seconds_, requested_at_);
}

bool Stop::is_due() const { return overdue_seconds() >= 0; }

void Stop::check() const {
  if (overdue_seconds() >= grace_seconds) {
    throw Interrupted();
  }
}

}  // namespace penstock::parallel
