#include "network/outage_factors.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "parallel/vectorise.hpp"

namespace penstock::network {
namespace {

PENSTOCK_WIDEST_VECTORS
void gather_shares(std::span<const OutageFactors::Outage> outages, const Lanes* slots,
                   double least_share, std::span<const int> lines, std::span<const int> meshes,
                   std::vector<std::vector<OutageFactor>>& found) {
  const std::uint64_t lanes_in_use = (std::uint64_t{1} << lines.size()) - 1;
  for (const auto& outage : outages) {
    const Lanes& from = slots[outage.from_slot];
    const Lanes& to = slots[outage.to_slot];
    std::uint64_t large = 0;  // a bit for each lane
#pragma omp simd reduction(| : large)
    for (std::uint64_t lane = 0; lane < lanes; ++lane) {
      const double share = (from[lane] - to[lane]) * outage.transfer;
      large |= std::uint64_t{std::abs(share) >= least_share} << lane;
    }
    for (large &= lanes_in_use; large != 0; large &= large - 1) {
      const int lane = std::countr_zero(large);
      if (meshes[lane] == outage.mesh && lines[lane] != outage.line) {
        found[lane].push_back({(from[lane] - to[lane]) * outage.transfer, outage.line});
      }
    }
  }
}

}  // namespace

OutageFactors::OutageFactors(const Grid& grid)
    : grid_(grid), outages_by_mesh_(grid.topology().meshes) {
  const auto transfers = grid.outage_transfers();
  for (const int line : grid.outages()) {
    const int mesh = grid.topology().mesh_of_line[line];
    const auto [from, to] = grid.ends(line);
    outages_.push_back(
        {line, mesh, grid.slot_of(from), grid.slot_of(to), transfers[outages_.size()]});
    ++outages_by_mesh_[mesh];
    if (first_in_another_mesh_ == intact && mesh != outages_.front().mesh) {
      first_in_another_mesh_ = line;
    }
  }
  // A batch's shift factors outgrow the processor's cache, so they are read in order.
  outages_by_slot_ = outages_;
  std::ranges::stable_sort(outages_by_slot_, {}, [](const Outage& outage) {
    return std::min(outage.from_slot, outage.to_slot);
  });
}

int OutageFactors::outages_felt_by(int line) const {
  return outages_by_mesh_[grid_.topology().mesh_of_line[line]] -
         (std::ranges::binary_search(grid_.outages(), line) ? 1 : 0);
}

int OutageFactors::outage_unfelt_by(int line) const {
  const auto& mesh = grid_.topology().mesh_of_line;
  const auto& lost = grid_.outages();
  return !lost.empty() && mesh[lost.front()] != mesh[line] ? lost.front() : first_in_another_mesh_;
}

std::vector<std::vector<OutageFactor>> OutageFactors::of_lines(std::span<const int> lines,
                                                               double least_share,
                                                               std::vector<Lanes>& slots) const {
  std::vector<std::vector<OutageFactor>> found(lines.size());
  std::vector<int> meshes;
  for (const int line : lines) {
    meshes.push_back(grid_.topology().mesh_of_line[line]);
  }
  grid_.shift_factors(lines, slots);
  gather_shares(outages_by_slot_, slots.data(), least_share, lines, meshes, found);
  return found;
}

std::vector<OutageFactor> OutageFactors::below(int line, double least_share) const {
  const auto shift_factors = grid_.shift_factors(line);
  std::vector<OutageFactor> found;
  found.reserve(outages_felt_by(line));
  for (const auto& outage : outages_) {
    const auto [from, to] = grid_.ends(outage.line);
    const double share = (shift_factors[from] - shift_factors[to]) * outage.transfer;
    if (std::abs(share) < least_share && outage.mesh == grid_.topology().mesh_of_line[line] &&
        outage.line != line) {
      found.push_back({share, outage.line});
    }
  }
  return found;
}

}  // namespace penstock::network
