#pragma once

// A table of units in the terms of a JSON case, without the checks that need a whole unit.

#include <map>
#include <set>
#include <string>
#include <vector>

namespace penstock::io {

struct UnitContext {
  std::string usual_type;  ///< of rows that state none
  std::vector<std::string> products;
  std::set<std::string, std::less<>> amended;  ///< units that have an initial state already
};

struct UnitRows {
  std::string json;  ///< groups of units, with an empty list for each series that is still to come
  std::map<std::size_t, std::string> key_of_column;
};

}  // namespace penstock::io
