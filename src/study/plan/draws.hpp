#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <numbers>
#include <random>
#include <vector>

namespace penstock::study {

/// The standard fixes the engine's numbers, but not those of its distributions.
class Draws {
 public:
  /// Each list of `stream` numbers has draws of its own.
  Draws(std::uint64_t seed, std::initializer_list<std::uint64_t> stream) {
    std::vector<std::uint64_t> words{seed & 0xffffffffU, seed >> 32U};
    words.insert(words.end(), stream);
    std::seed_seq seeds(words.begin(), words.end());
    engine_.seed(seeds);
  }

  /// In [0, 1).
  double fraction() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

  double normal(double mean, double deviation) {
    const double radius = std::sqrt(-2 * std::log(1 - fraction()));
    return mean + deviation * radius * std::cos(2 * std::numbers::pi * fraction());
  }

 private:
  std::mt19937_64 engine_;
};

/// Rounding hides the last digit of log and cos, which differs between systems.
inline double as_factor(double drawn) { return std::max(0.0, std::round(drawn * 1e4) / 1e4); }

}  // namespace penstock::study
