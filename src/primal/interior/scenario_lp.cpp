#include "primal/interior/scenario_lp.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace penstock::primal {
namespace {

constexpr double overload_mw = 1e-6;
/// If a line is overloaded, those within this share of the system's capacity of a limit join it.
constexpr double near_limit_share = 2e-3;

/// A limit that is broken in one step is watched in so many on either side.
constexpr int neighbouring_steps = 2;

std::vector<couplings::RowId> with_neighbours(const std::vector<couplings::RowId>& broken,
                                              int steps) {
  std::set<couplings::RowId> rows;
  for (couplings::RowId id : broken) {
    const int end = std::min(steps, id.step + neighbouring_steps + 1);
    for (id.step = std::max(0, id.step - neighbouring_steps); id.step < end; ++id.step) {
      rows.insert(id);
    }
  }
  return {rows.begin(), rows.end()};
}

}  // namespace

ScenarioLp::ScenarioLp(std::shared_ptr<const couplings::Pool> pool, double weight,
                       const LpMemory& memory, const std::function<void(Dispatch&)>& add_thermal)
    : dispatch_(std::move(pool)), weight_(weight) {
  const auto mark = [&](int part) {
    std::tie(row_marks_[part], column_marks_[part]) = dispatch_.lp().program_size();
  };
  mark(of_thermal_units);
  add_thermal(dispatch_);
  mark(of_additions);
  // So few rows cost less than a pass to find them.
  dispatch_.add_rows(dispatch_.pool().all_rows(row_marks_[of_thermal_units] / 4));
  for (const auto& [rows, offers] : memory.additions) {
    dispatch_.add_rows(rows);
    dispatch_.add_offers(offers);
  }
  mark(lp_parts);
  program_ = dispatch_.lp().program(&columns_);
  bounds_without_thermal_ = program_.bounds;
  std::fill(bounds_without_thermal_.begin() + column_marks_[of_thermal_units],
            bounds_without_thermal_.begin() + column_marks_[of_additions], lp::Interval{});
}

void ScenarioLp::append_to(lp::Program& program, std::vector<int>& shared_rows) {
  first_row_ = static_cast<int>(program.rows.size());
  first_column_ = program.columns.size();
  program.rows.insert(program.rows.end(), program_.rows.begin(), program_.rows.end());
  program.constant += weight_ * program_.constant;
  std::vector<lp::Entry> entries;
  for (int column = 0; column < program_.columns.size(); ++column) {
    entries.clear();
    for (const auto& [row, value] : program_.columns[column]) {
      entries.push_back({first_row_ + row, value});
    }
    program.add_column(entries, program_.bounds[column], weight_ * program_.costs[column]);
  }
  // A row that weighs one site alone is that site's own.
  const couplings::Pool& pool = dispatch_.pool();
  const auto is_wide = [](const couplings::Form::Part& part) {
    return std::ssize(part.weights) - std::ranges::count(part.weights, 0.0) > 1;
  };
  for (int row = 0; row < pool.size(); ++row) {
    if (row < pool.first_other() || std::ranges::any_of(pool[row].form->parts, is_wide)) {
      shared_rows.push_back(first_row_ + dispatch_.coupled().number_in_lp(row));
    }
  }
}

void ScenarioLp::show(std::span<const double> values, std::span<const double> duals) {
  duals_.clear();
  for (const double dual : duals.subspan(first_row_, program_.rows.size())) {
    duals_.push_back(dual / weight_);
  }
  const couplings::Pool& pool = dispatch_.pool();
  multipliers_.clear();
  for (int row = 0; row < pool.size(); ++row) {
    double& dual = duals_[dispatch_.coupled().number_in_lp(row)];
    dual = std::clamp(dual, pool[row].least_multiplier(), pool[row].most_multiplier());
    multipliers_.push_back(dual);
  }
  dispatch_.show(values.subspan(first_column_, program_.columns.size()), duals_);
}

double ScenarioLp::resources_infeasibility(std::span<const double> values) const {
  std::vector<double> sums(program_.rows.size());
  for (int column = 0; column < column_marks_[of_thermal_units]; ++column) {
    for (const auto& [row, value] : program_.columns[column]) {
      sums[row] += value * values[first_column_ + column];
    }
  }
  double most = 0;
  for (int row = dispatch_.pool().first_found(); row < row_marks_[of_thermal_units]; ++row) {
    most = std::max(
        {most, program_.rows[row].lower - sums[row], sums[row] - program_.rows[row].upper});
  }
  return most;
}

double ScenarioLp::bound_without_thermal() const {
  std::vector<double> duals = duals_;
  std::fill(duals.begin() + row_marks_[of_thermal_units], duals.begin() + row_marks_[of_additions],
            0);
  double gain_of_missing_offers = 0;
  dispatch_.wanted_offers(multipliers_, gain_of_missing_offers);
  return lp::proven_bound(program_, duals, bounds_without_thermal_) - gain_of_missing_offers;
}

double ScenarioLp::bound_at_duals_of(const ScenarioLp& other) {
  duals_.assign(other.duals_.begin(), other.duals_.begin() + other.row_marks_[of_thermal_units]);
  duals_.resize(row_marks_[of_additions]);
  duals_.insert(duals_.end(), other.duals_.begin() + other.row_marks_[of_additions],
                other.duals_.end());
  multipliers_ = other.multipliers_;
  return bound_without_thermal();
}

bool ScenarioLp::find_additions(double dollars, LpMemory& memory) const {
  const System& system = dispatch_.system();
  double gain = 0;
  LpMemory::Addition addition{{}, dispatch_.wanted_offers(multipliers_, gain)};
  const double mw = std::max(overload_mw, dollars / system.price_scale / system.hours);
  if (dispatch_.broken_rows(-mw).empty() && gain < dollars) {
    return false;
  }
  addition.rows = with_neighbours(dispatch_.broken_rows(-overload_mw), system.hours);
  std::ranges::copy(dispatch_.broken_rows(near_limit_share * system.capacity_mw),
                    std::back_inserter(addition.rows));
  if (addition.rows.empty() && addition.offers.empty()) {
    return false;
  }
  memory.additions.push_back(std::move(addition));
  return true;
}

void ScenarioLp::remember(const lp::InteriorPoint::WarmStart& whole, LpMemory& memory) const {
  auto& parts = memory.warm_start.emplace();
  for (int part = 0; part < lp_parts; ++part) {
    const auto values = whole.values.begin() + first_column_;
    parts[part].values.assign(values + column_marks_[part], values + column_marks_[part + 1]);
    for (int row = row_marks_[part]; row < row_marks_[part + 1]; ++row) {
      parts[part].duals.push_back(whole.duals[first_row_ + row] / weight_);
    }
    parts[part].product = whole.product;
  }
}

void ScenarioLp::recall(const LpMemory& memory, lp::InteriorPoint::WarmStart& whole) const {
  for (int part = 0; part < lp_parts; ++part) {
    const lp::InteriorPoint::WarmStart& known = memory.warm_start.value()[part];
    if (part != of_thermal_units ||
        (std::ssize(known.values) == column_marks_[part + 1] - column_marks_[part] &&
         std::ssize(known.duals) == row_marks_[part + 1] - row_marks_[part])) {
      whole.values.insert(whole.values.end(), known.values.begin(), known.values.end());
      for (const double dual : known.duals) {
        whole.duals.push_back(weight_ * dual);
      }
    }
    whole.values.resize(first_column_ + column_marks_[part + 1], std::nan(""));
    whole.duals.resize(first_row_ + row_marks_[part + 1]);
    whole.product = known.product;
  }
}

}  // namespace penstock::primal
