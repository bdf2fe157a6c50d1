#include "audit/rulebook.hpp"
#include "model/names.hpp"
#include "report/solve_data.hpp"

namespace penstock::report {

void add_markets(PageData& data, const exports::Outcome& outcome) {
  const Case& problem = outcome.problem;
  const model::Accounts& books = outcome.accounts;
  const ShadowPrices& shadow = outcome.priced.shadow_prices;
  data.list("products", indices(problem.reserve_products.size()), [&](int k) {
    const ReserveProduct& product = problem.reserve_products[k];
    data.text("name", product.name).text("direction", model::name_of(product.direction));
    data.hourly("required", by_step(product.amount_mw, problem.hours));
    data.hourly("held", books.product_mw[k]).hourly("shortfall", books.product_shortfall_mw[k]);
    data.hourly("price", exports::row_of(shadow.products, k));
  });
  data.list("constraints", indices(problem.constraints.size()), [&](int k) {
    const Constraint& constraint = problem.constraints[k];
    const auto blocks = model::rulebook::blocks(problem, constraint);
    const int count = static_cast<int>(blocks.size());
    data.text("name", constraint.name).number("blockSteps", blocks.front().end);
    data.hourly("minimum", by_step(constraint.minimum, count));
    data.hourly("maximum", by_step(constraint.maximum, count));
    data.hourly("use", books.constraint_use[k]).hourly("breach", books.constraint_breach[k]);
    data.hourly("price", exports::row_of(shadow.constraints, k));
  });
}

}  // namespace penstock::report
