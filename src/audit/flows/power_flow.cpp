#include "audit/flows/power_flow.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/threads.hpp"

namespace penstock::model::flows {
namespace {

/// Shares above this size are listed, up to this many an outage. Both only trade memory against the
/// number of lines that are solved for: those within this part of the largest flow of a limit.
constexpr double least_listed_share = 0.01;
constexpr std::size_t most_listed_shares = 256;
/// Covers the rounding of a listed share to single precision.
constexpr double listed_share_error = 1e-6;
/// Below this, what is left of a detour is rounding, and the grid without the line is singular.
constexpr double least_detour = 1e-13;

int batches(std::size_t items) { return static_cast<int>((items + lanes - 1) / lanes); }

template <typename Item>
std::span<Item> batch_of(std::span<Item> items, int batch) {
  const std::size_t first = static_cast<std::size_t>(batch) * lanes;
  return items.subspan(first, std::min<std::size_t>(lanes, items.size() - first));
}

inline Lanes across(const Branch& branch, const std::vector<Lanes>& angles, const Lanes& scale) {
  Lanes result;
#pragma GCC unroll 8
  for (int lane = 0; lane < lanes; ++lane) {
    result[lane] = (angles[branch.from][lane] - angles[branch.to][lane]) * scale[lane];
  }
  return result;
}

inline double sum_of_squares(const Lanes& values) {
  double sum = 0;
#pragma GCC unroll 8
  for (const double value : values) {
    sum += value * value;
  }
  return sum;
}

}  // namespace

/// By line, over all steps.
struct PowerFlow::Margins {
  std::vector<double> peak_mw;
  std::vector<double> room_mw;  // below the emergency limit
};

PowerFlow::PowerFlow(const std::vector<Line>& lines, std::vector<Branch> branches,
                     const Topology& shape)
    : lines_(lines),
      buses_(static_cast<int>(shape.island_of_bus.size())),
      angles_(shape.island_of_bus, branches),
      branches_(std::move(branches)) {
  for (int line = 0; line < std::ssize(lines); ++line) {
    branches_[line].from = angles_.place(branches_[line].from);
    branches_[line].to = angles_.place(branches_[line].to);
    if (std::ranges::min(lines[line].emergency_limit_mw.values()) < unlimited) {
      watched_.push_back(line);
    }
    if (lines[line].contingency && !shape.is_bridge[line]) {
      lost_.push_back(line);
    }
  }
}

HourlyTable PowerFlow::flows(const HourlyTable& injections, int threads) const {
  const int steps = static_cast<int>(injections.front().size());
  HourlyTable flows(branches_.size(), std::vector<double>(steps));
  parallel::for_each(batches(steps), threads, [&](int batch, int /*thread*/) {
    const int first = batch * lanes;
    const int count = std::min(lanes, steps - first);
    std::vector<Lanes> angles(buses_);
    for (int bus = 0; bus < buses_; ++bus) {
      std::copy_n(injections[bus].begin() + first, count, angles[angles_.place(bus)].begin());
    }
    angles_.solve(angles);
    for (std::size_t line = 0; line < branches_.size(); ++line) {
      const auto& [from, to, susceptance] = branches_[line];
      for (int lane = 0; lane < count; ++lane) {
        flows[line][first + lane] = susceptance * (angles[from][lane] - angles[to][lane]);
      }
    }
  });
  return flows;
}

void PowerFlow::transfer(std::span<const int> lines, std::vector<Lanes>& angles) const {
  angles.assign(buses_, Lanes{});
  for (std::size_t lane = 0; lane < lines.size(); ++lane) {
    angles[branches_[lines[lane]].from][lane] = 1;
    angles[branches_[lines[lane]].to][lane] = -1;
  }
  angles_.solve(angles);
}

void PowerFlow::learn_outages(int threads) const {
  outages_.resize(lost_.size());
  std::vector<std::vector<Lanes>> scratch(threads);
  parallel::for_each(batches(lost_.size()), threads, [&](int batch, int thread) {
    const auto lost = batch_of(std::span(lost_), batch);
    const auto outages = batch_of(std::span(outages_), batch);
    auto& angles = scratch[thread];
    transfer(lost, angles);
    Lanes scale{};
    for (std::size_t lane = 0; lane < lost.size(); ++lane) {
      const auto& [from, to, susceptance] = branches_[lost[lane]];
      const double detour = 1 - susceptance * (angles[from][lane] - angles[to][lane]);
      const bool is_singular = !(std::abs(detour) > least_detour);
      outages[lane] = {is_singular ? 0 : detour, is_singular ? unlimited : least_listed_share, {}};
      scale[lane] = is_singular ? 0 : 1 / detour;
    }
    for (const int line : watched_) {
      const double susceptance = branches_[line].susceptance;
      const Lanes moved = across(branches_[line], angles, scale);
      if (sum_of_squares(moved) * susceptance * susceptance <=
          least_listed_share * least_listed_share) {
        continue;
      }
      for (std::size_t lane = 0; lane < lost.size(); ++lane) {
        const double share = susceptance * moved[lane];
        if (std::abs(share) > least_listed_share && line != lost[lane]) {
          outages[lane].listed.push_back({line, static_cast<float>(share)});
        }
      }
    }
    for (auto& [detour, largest_unlisted, listed] : outages) {
      if (listed.size() > most_listed_shares) {
        const auto size = [](const Share& entry) { return std::abs(entry.share); };
        const auto cut = listed.begin() + most_listed_shares;
        std::ranges::nth_element(listed, cut, std::greater<>(), size);
        largest_unlisted = size(*cut) * (1 + listed_share_error);
        listed.erase(cut, listed.end());
      }
      listed.shrink_to_fit();
    }
  });
}

std::vector<int> PowerFlow::lines_at_risk(const HourlyTable& flows, const Margins& margins,
                                          int threads) const {
  // Where all susceptances are positive, no line takes more than the whole of a lost flow.
  const double largest_flow = std::ranges::max(margins.peak_mw);
  if (lost_.empty() || watched_.empty() ||
      (std::ranges::min(margins.room_mw) > largest_flow &&
       std::ranges::all_of(branches_, [](const Branch& line) { return line.susceptance > 0; }))) {
    return {};
  }
  std::call_once(learnt_, [&] { learn_outages(threads); });

  const int steps = static_cast<int>(flows.front().size());
  std::vector<bool> at_risk(lines_.size(), false);
  double unlisted_mw = 0;
  for (std::size_t k = 0; k < lost_.size(); ++k) {
    const auto& lost_mw = flows[lost_[k]];
    const double peak = margins.peak_mw[lost_[k]];
    unlisted_mw = std::max(unlisted_mw, peak > 0 ? outages_[k].largest_unlisted * peak : 0.0);
    for (const auto [line, share] : outages_[k].listed) {
      const double doubt = std::abs(share) * peak * listed_share_error;
      if (std::abs(share) * peak + doubt <= margins.room_mw[line]) {
        continue;
      }
      for (int t = 0; t < steps && !at_risk[line]; ++t) {
        at_risk[line] = std::abs(flows[line][t] + share * lost_mw[t]) + doubt >
                        lines_[line].emergency_limit_mw[t];
      }
    }
  }
  std::vector<int> lines = watched_;
  std::erase_if(lines,
                [&](int line) { return !at_risk[line] && margins.room_mw[line] >= unlisted_mw; });
  return lines;
}

// The matrix is symmetric, so one transfer along a line gives its share of every outage.
void PowerFlow::try_every_outage(std::span<const int> lines, const HourlyTable& flows,
                                 const Margins& margins,
                                 std::span<std::vector<Overload>> worst) const {
  std::vector<Lanes> angles;
  transfer(lines, angles);
  Lanes susceptances{};
  for (std::size_t lane = 0; lane < lines.size(); ++lane) {
    susceptances[lane] = branches_[lines[lane]].susceptance;
  }
  for (std::size_t k = 0; k < lost_.size(); ++k) {
    const int lost = lost_[k];
    const double detour = outages_[k].detour;
    const Lanes moved = across(branches_[lost], angles, susceptances);
    for (std::size_t lane = 0; lane < lines.size(); ++lane) {
      const int line = lines[lane];
      if (line == lost || std::abs(moved[lane]) * margins.peak_mw[lost] <=
                              margins.room_mw[line] * std::abs(detour)) {
        continue;
      }
      const double share = moved[lane] / detour;
      for (Overload& so_far : worst[lane]) {
        const int t = so_far.step;
        const double flow = flows[line][t] + share * flows[lost][t];
        const double excess = std::abs(flow) - lines_[line].emergency_limit_mw[t];
        if (excess > so_far.excess_mw) {
          so_far = {line, t, lost, flow, excess};
        }
      }
    }
  }
}

std::vector<Overload> PowerFlow::overloads(const HourlyTable& flows, int threads) const {
  const int steps = static_cast<int>(flows.front().size());
  const auto intact = [&](int line, int t) {
    const double flow = flows[line][t];
    return Overload{line, t, -1, flow, std::max(0.0, std::abs(flow) - lines_[line].limit_mw[t])};
  };
  Margins margins{std::vector(lines_.size(), 0.0), std::vector(lines_.size(), unlimited)};
  for (std::size_t line = 0; line < lines_.size(); ++line) {
    for (int t = 0; t < steps; ++t) {
      const double mw = std::abs(flows[line][t]);
      margins.peak_mw[line] = std::max(margins.peak_mw[line], mw);
      margins.room_mw[line] =
          std::min(margins.room_mw[line], lines_[line].emergency_limit_mw[t] - mw);
    }
  }
  const std::vector<int> at_risk = lines_at_risk(flows, margins, threads);
  std::vector<std::vector<Overload>> worst(at_risk.size());
  for (std::size_t k = 0; k < at_risk.size(); ++k) {
    for (int t = 0; t < steps; ++t) {
      worst[k].push_back(intact(at_risk[k], t));
    }
  }
  parallel::for_each(batches(at_risk.size()), threads, [&](int batch, int /*thread*/) {
    try_every_outage(batch_of(std::span(at_risk), batch), flows, margins,
                     batch_of(std::span(worst), batch));
  });

  std::vector<Overload> found;
  std::size_t next = 0;
  for (int line = 0; line < std::ssize(lines_); ++line) {
    const bool was_tried = next < at_risk.size() && at_risk[next] == line;
    for (int t = 0; t < steps; ++t) {
      if (const Overload overload = was_tried ? worst[next][t] : intact(line, t);
          overload.excess_mw > 0) {
        found.push_back(overload);
      }
    }
    next += was_tried ? 1 : 0;
  }
  return found;
}

}  // namespace penstock::model::flows
