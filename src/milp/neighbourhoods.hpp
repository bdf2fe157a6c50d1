#pragma once

// Improves a solution by solving the MILP again with most of it held. Each kind of neighbourhood
// grows while its tree is finished, shrinks while it is not, and gets more turns the more it gains.

#include <array>

#include "milp/search.hpp"
#include "resources/random.hpp"

namespace penstock::milp {

class Neighbourhoods {
 public:
  /// The search must outlive it.
  Neighbourhoods(Search& search, int hours);

  /// Solves one neighbourhood of the best solution, which must exist. True if that improved it.
  bool improve(double most_work);

 private:
  enum class Shape : std::uint8_t {
    disagreement,  ///< with the relaxation, within a window
    window,        ///< of steps, for every resource
    scattered,     ///< several short windows, among which a budget can move
    resources,     ///< a few, over the whole horizon
    box,           ///< some resources in a window
  };
  struct Record {
    double share = 0;  ///< of the integers that are free
    double work = 0;
    int gains = 0;
  };

  Shape next_shape() const;
  Held hold_all_but(Shape shape, double share);
  int some_step();
  std::vector<int> distances_from_windows(int windows, double share);
  std::vector<bool> some_resources(double share);

  Search& search_;
  int hours_;
  std::vector<int> resource_of_;  ///< by column that has a decision, else -1
  int resources_ = 0;
  std::array<Record, 5> records_;
  resources::Random random_{1};
};

}  // namespace penstock::milp
