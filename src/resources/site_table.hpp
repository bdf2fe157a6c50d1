#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "penstock/result.hpp"
#include "resources/sites.hpp"

namespace penstock::resources {

/// A number for each channel, step and site: prices, or what was given. Sites are neighbours in
/// memory, since rows run along them. Only output has the sites that are not served.
class SiteTable {
 public:
  SiteTable() = default;
  /// Zeros, for the channels before `channels`.
  SiteTable(int channels, int steps, int served, int sites)
      : channels_(channels),
        steps_(steps),
        served_(served),
        sites_(sites),
        values_(offset(channels, 0)) {}

  int channels() const { return channels_; }
  int steps() const { return steps_; }
  void clear() { std::ranges::fill(values_, 0); }
  std::span<double> at(int channel, int step) {
    return {values_.data() + offset(channel, step), width(channel)};
  }
  std::span<const double> at(int channel, int step) const {
    return {values_.data() + offset(channel, step), width(channel)};
  }
  double& operator()(int channel, int step, int site) {
    return values_[offset(channel, step) + site];
  }
  double operator()(int channel, int step, int site) const {
    return values_[offset(channel, step) + site];
  }

  /// One site's numbers by step; none for a channel that the table lacks.
  void read(int channel, int site, std::vector<double>& series) const {
    series.resize(channel == Channels::absent || channel >= channels_ ? 0 : steps_);
    for (int step = 0; step < std::ssize(series); ++step) {
      series[step] = (*this)(channel, step, site);
    }
  }
  /// The prices of energy and room at a site.
  void read(int site, Prices& prices) const {
    read(Channels::output, site, prices.energy);
    read(Channels::room, site, prices.reserve);
  }
  SiteTable served_only() const {
    SiteTable table(channels_, steps_, served_, served_);
    for (int channel = 0; channel < channels_; ++channel) {
      for (int step = 0; step < steps_; ++step) {
        std::ranges::copy(at(channel, step).first(served_), table.at(channel, step).begin());
      }
    }
    return table;
  }

  void fields(auto& archive) { archive(channels_, steps_, served_, sites_, values_); }

 private:
  std::size_t width(int channel) const { return channel == Channels::output ? sites_ : served_; }
  std::size_t offset(int channel, int step) const {
    const auto steps = static_cast<std::size_t>(steps_);
    return channel == Channels::output ? step * width(channel)
                                       : steps * sites_ + ((channel - 1) * steps + step) * served_;
  }

  int channels_ = 0;
  int steps_ = 0;
  int served_ = 0;
  int sites_ = 0;
  std::vector<double> values_;
};

}  // namespace penstock::resources
