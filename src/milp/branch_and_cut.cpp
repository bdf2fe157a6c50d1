#include "milp/branch_and_cut.hpp"

#include "audit/audit.hpp"
#include "milp/search.hpp"

namespace penstock::milp {

SearchResult branch_and_cut(const Case& problem, const SearchOptions& options) {
  Search search(problem, {.fixed = options.fixed}, options.should_stop);
  if (options.start != nullptr) {
    search.adopt(*options.start, unlimited);
  }
  if (!search.best()) {
    search.dive(unlimited);
  }
  SearchResult result;
  result.finished = search.solve_whole({.gap = options.gap, .nodes = options.node_limit});
  result.infeasible = search.is_infeasible();
  result.nodes = search.nodes();
  if (!result.infeasible) {
    result.lower_bound = search.lower_bound();
  }
  if (search.best()) {
    Schedule schedule = search.best_schedule();
    const model::Audit audit = model::audit(problem, schedule);
    if (audit.faults.empty()) {
      result.schedule = std::move(schedule);
      result.cost = audit.cost;
    }
    result.finished = result.finished && audit.faults.empty();
  }
  return result;
}

}  // namespace penstock::milp
