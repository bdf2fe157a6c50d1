#pragma once

#include <cstdint>
#include <vector>

namespace penstock::lp {

struct Entry {
  int index = 0;
  double value = 0;
};

/// A dense array that lists the places written to, so that work follows the non-zeros.
class SparseVector {
 public:
  void grow(std::size_t size) {
    if (size > values_.size()) {
      values_.resize(size + size / 2);
      listed_.resize(values_.size());
    }
  }
  double operator[](int index) const { return values_[index]; }
  /// A reference to the value, which is listed from now on.
  double& at(int index) {
    if (listed_[index] == 0) {
      listed_[index] = 1;
      indices_.push_back(index);
    }
    return values_[index];
  }
  const std::vector<int>& indices() const { return indices_; }
  void clear() {
    for (const int index : indices_) {
      values_[index] = 0;
      listed_[index] = 0;
    }
    indices_.clear();
  }

 private:
  std::vector<double> values_;
  std::vector<std::uint16_t> listed_;  // not a char type, whose stores could alias anything
  std::vector<int> indices_;
};

}  // namespace penstock::lp
