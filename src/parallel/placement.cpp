#include "parallel/placement.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

#include "parallel/cores.hpp"

namespace penstock::parallel {
namespace {

struct PackedSeat {
  std::array<char, 256> machine{};
  cpu_set_t processors{};
};

}  // namespace

Placement::Placement(const Communicator& ranks) {
  PackedSeat packed;
  gethostname(packed.machine.data(), packed.machine.size() - 1);
  for (const int processor : allowed_cpus()) {
    CPU_SET(processor, &packed.processors);
  }
  Bytes mine(sizeof packed);
  std::memcpy(mine.data(), &packed, sizeof packed);
  for (const Bytes& bytes : ranks.all_gather(mine)) {
    std::memcpy(static_cast<void*>(&packed), bytes.data(), sizeof packed);
    Seat& seat = seats_.emplace_back(Seat{packed.machine.data(), {}});
    for (int processor = 0; processor < CPU_SETSIZE; ++processor) {
      if (CPU_ISSET(processor, &packed.processors)) {
        seat.processors.insert(processor);
      }
    }
  }
}

bool Placement::fits(int ranks, int threads) const {
  if (ranks > std::ssize(seats_)) {
    return false;
  }
  // Launchers give ranks either the same processors or disjoint ones.
  std::map<std::pair<std::string, std::set<int>>, int> wanted;
  return std::all_of(seats_.begin(), seats_.begin() + ranks, [&](const Seat& seat) {
    return (wanted[{seat.machine, seat.processors}] += threads) <= std::ssize(seat.processors);
  });
}

}  // namespace penstock::parallel
