#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace penstock::generator {

/// The same draws with every compiler: the standard fixes its engines, but not its distributions.
/// Draw once in a statement, since the order in which operands are evaluated is not fixed either.
class Random {
 public:
  /// Each part of a case has its own `stream`, so that adding one part leaves the others alone.
  Random(std::uint64_t seed, std::uint64_t stream) : engine_(seed * 16 + stream) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  /// From `low` to `high`, both included.
  int whole(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }
  bool chance(double probability) { return between(0, 1) < probability; }

 private:
  std::mt19937_64 engine_;
};

inline double tenths(double value) { return std::round(value * 10) / 10; }
inline double hundredths(double value) { return std::round(value * 100) / 100; }

}  // namespace penstock::generator
