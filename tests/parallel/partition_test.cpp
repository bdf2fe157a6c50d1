#include "parallel/partition.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "resources/random.hpp"

namespace penstock::parallel {
namespace {

std::vector<int> owners_in(const Shares& shares, std::size_t items) {
  std::vector<int> owners(items, -1);
  for (int rank = 0; rank < std::ssize(shares.ends()); ++rank) {
    for (const int item : shares.of(rank, shares.ends())) {
      CHECK(owners[item] == -1);
      owners[item] = rank;
    }
  }
  CHECK(std::ranges::count(owners, -1) == 0);
  return owners;
}

TEST_CASE("whatever the ranks' times, each item has one owner, and only movable ones change it") {
  for (int seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    resources::Random random(seed);
    std::vector<double> work(random.below(30));
    std::ranges::generate(work, [&] { return 1 + random.below(1 << random.below(12)); });
    const int movable = random.below(static_cast<int>(work.size()) + 1);
    std::vector<double> seconds(1 + random.below(8));
    Shares shares(static_cast<int>(seconds.size()), work, Partition::work, movable);
    const std::vector<int> first = owners_in(shares, work.size());
    for (int round = 0; round < 10; ++round) {
      std::ranges::generate(seconds, [&] { return 1e-6 * random.below(1 << random.below(20)); });
      shares.adapt(seconds);
      const std::vector<int> owners = owners_in(shares, work.size());
      CHECK(std::equal(first.begin() + movable, first.end(), owners.begin() + movable));
    }
  }
}

TEST_CASE("a slow rank sheds work, and takes it back when it recovers") {
  Shares shares(3, std::vector<double>(300, 1), Partition::work, 270);
  const auto items_after_rounds_at = [&](double middle_speed) {
    const auto items = [&](int rank) {
      return static_cast<double>(shares.of(rank, shares.ends()).size());
    };
    for (int round = 0; round < 15; ++round) {
      shares.adapt(std::vector{items(0), items(1) / middle_speed, items(2)});
    }
    return std::vector{items(0), items(1), items(2)};
  };
  CHECK(items_after_rounds_at(0.5) == std::vector<double>{120, 60, 120});
  CHECK(items_after_rounds_at(1e-6)[1] < 25);
  CHECK(items_after_rounds_at(1) == std::vector<double>{100, 100, 100});
}

}  // namespace
}  // namespace penstock::parallel
