#include "support/references.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "io/case_file.hpp"
#include "support/files.hpp"

namespace penstock::test {

Case Reference::read() const { return io::read_case(source_path("tests/cases/" + file)); }

std::vector<Reference> references(const std::string& prefix,
                                  const std::vector<std::string>& quick) {
  const bool takes_all = quick.empty() || std::getenv("PENSTOCK_ALL_CASES") != nullptr;
  std::vector<Reference> rows;
  for (const std::string name : {"reference.csv", "extended-reference.csv"}) {
    std::istringstream table(file_bytes(source_path("tests/cases/" + name)));
    std::string file;
    std::string cost;
    std::string bound;
    std::string rest;
    std::getline(table, rest);
    while (std::getline(table, file, ',') && std::getline(table, cost, ',') &&
           std::getline(table, bound, ',') && std::getline(table, rest)) {
      const auto is_in_path = [&](const std::string& text) { return file.find(text) != file.npos; };
      if (file.starts_with(prefix) && (takes_all || std::ranges::any_of(quick, is_in_path))) {
        rows.push_back(cost.empty() ? Reference{file, std::nullopt}
                                    : Reference{file, std::stod(cost), std::stod(bound)});
      }
    }
  }
  REQUIRE_MESSAGE(!rows.empty(), "no reference case begins with ", prefix);
  return rows;
}

}  // namespace penstock::test
