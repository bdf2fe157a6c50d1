#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

namespace penstock::model {

/// Finds the parts of one list by name. Their names must outlive it, unchanged.
class NameIndex {
 public:
  NameIndex() = default;
  template <typename Part>
  explicit NameIndex(const std::vector<Part>& parts) : places_(parts.size()) {
    for (std::size_t place = 0; place < parts.size(); ++place) {
      places_.emplace(parts[place].name, static_cast<int>(place));
    }
  }

  /// The place in the list, or -1.
  int find(std::string_view name) const {
    const auto found = places_.find(name);
    return found == places_.end() ? -1 : found->second;
  }

 private:
  std::unordered_map<std::string_view, int> places_;
};

}  // namespace penstock::model
