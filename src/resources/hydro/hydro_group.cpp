// Hydro units with energy budgets, as a resource. A plan has the group's output by step, and then
// the value of its water by budget.

#include <algorithm>

#include "resources/hydro/hydro.hpp"
#include "resources/system.hpp"

namespace penstock::resources {
namespace {

constexpr double running_mw = 1e-6;
constexpr std::int64_t work_of_step = 40;

class HydroSubproblem final : public Subproblem {
 public:
  HydroSubproblem(const HydroGroup& group, int steps)
      : group_(group), mw_(steps), room_mw_(steps) {}

  double solve(const SiteTable& prices, const Give& give) override {
    prices.read(group_.site, prices_);
    const double value = solve_hydro(group_.merged, prices_, mw_, room_mw_);
    give(group_.site, Channels::output, mw_);
    give(group_.site, Channels::room, room_mw_);
    work_ += work_of_step * std::ssize(mw_);
    return value;
  }
  Plan plan() const override { return {mw_}; }
  std::int64_t work() const override { return work_; }

 private:
  const HydroGroup& group_;
  Prices prices_;
  std::vector<double> mw_, room_mw_;
  std::int64_t work_ = 0;
};

/// It decides in each step whether to run, if it has a minimum.
class HydroBlock final : public Block {
 public:
  HydroBlock(const System& system, const HydroGroup& group, Wiring& wiring) : group_(group) {
    const auto& [unit, members, site] = group;
    for (const auto& [begin, end, energy] : model::energy_budgets(unit, system.hours)) {
      double most_mwh = 0;
      for (int step = begin; step < end; ++step) {
        most_mwh += unit.maximum_mw[step];
      }
      // A budget that is too large only by rounding is cut; the audit judges the result.
      const double budget_mwh = std::min(energy, most_mwh);
      const lp::Entry budget{budget_rows_.emplace_back(wiring.lp().add_row(budget_mwh, budget_mwh)),
                             1};
      for (int step = begin; step < end; ++step) {
        const double most = unit.maximum_mw[step];
        const std::array<Gift, 2> gifts = {
            {{site, Channels::output, step, 1}, {site, Channels::room, step, -1}}};
        const std::uint64_t key = (members.front() + 1ULL) * 1'000'003 + step;
        columns_.push_back(
            wiring.add_column(gifts, {&budget, 1}, {0, most}, tie_breaker(system, key, most)));
        wiring.add_fixed({site, Channels::room, step, most});
        wiring.add_flexible(step,
                            {columns_.back(), 1, system.sites.all[site].gives_reserve, true, site});
      }
    }
  }

  Plan plan(const lp::Simplex& lp) const override {
    Plan plan(2);
    for (const int column : columns_) {
      plan[0].push_back(lp.value(column));
    }
    for (const int row : budget_rows_) {
      plan[1].push_back(-lp.dual(row));
    }
    return plan;
  }

  std::optional<Decision> open_decision(const lp::Simplex& lp, int step) const override {
    const double mw = lp.value(columns_[step]);
    if (mw > running_mw && mw < group_.merged.minimum_mw[step] - running_mw) {
      return Decision{side(step, false), side(step, true)};
    }
    return std::nullopt;
  }

  Branch decided_like(const Schedule& guide, int step) const override {
    return group_.merged.minimum_mw[step] > 0
               ? side(step, guide.hydro_mw[group_.members.front()][step] > running_mw)
               : Branch();
  }

 private:
  Branch side(int step, bool runs) const {
    const HydroUnit& unit = group_.merged;
    return {{columns_[step],
             runs ? lp::Range{unit.minimum_mw[step], unit.maximum_mw[step]} : lp::Range{}}};
  }

  const HydroGroup& group_;
  std::vector<int> columns_, budget_rows_;
};

class Hydro final : public Resource {
 public:
  Hydro(const System& system, HydroGroup group)
      : system_(system),
        group_(std::move(group)),
        budgets_(model::energy_budgets(group_.merged, system.hours)) {}

  std::vector<Reach> reach() const override {
    return {{group_.site, 0.0, group_.merged.maximum_mw}};
  }
  std::vector<ProductRoom> product_rooms() const override {
    return {{group_.site, product_offers(system_.problem, group_.merged.reserve_offers)}};
  }
  std::string describe_infeasibility() const override {
    return "hydro unit '" + system_.problem.hydro[group_.members.front()].name +
           "': no output spends its budgets";
  }

  std::unique_ptr<Subproblem> subproblem() const override {
    return std::make_unique<HydroSubproblem>(group_, system_.hours);
  }
  double estimated_work() const override { return 1.0 * work_of_step * system_.hours; }

  void shave_peaks(std::vector<double>& load_mw) const override {
    std::vector<double> mw(system_.hours);
    spend(load_mw, mw);
    std::ranges::transform(load_mw, mw, load_mw.begin(), std::minus());
  }

  std::vector<std::pair<int, int>> budget_spans() const override {
    std::vector<std::pair<int, int>> spans;
    for (const model::Budget& budget : budgets_) {
      spans.emplace_back(budget.begin, budget.end);
    }
    return spans;
  }

  std::unique_ptr<const Block> add_block(Wiring& wiring) const override {
    return std::make_unique<HydroBlock>(system_, group_, wiring);
  }

  void add_held(const Plan& plan, Wiring& wiring) const override {
    for (int step = 0; step < system_.hours; ++step) {
      wiring.add_fixed({group_.site, Channels::output, step, plan[0][step]});
      wiring.add_fixed(
          {group_.site, Channels::room, step, group_.merged.maximum_mw[step] - plan[0][step]});
    }
  }

  int burden() const override { return 1; }

  /// A mean that lies below the minimum gives way to a merit order that leans towards it.
  Plan rounded(Plan mean, const Prices& prices, std::vector<double>& owed_mw) const override {
    std::vector<double> worth(system_.hours);
    std::vector<double> mw(system_.hours);
    std::ranges::transform(prices.energy, prices.reserve, worth.begin(), std::minus());
    mean.resize(2);
    mean[1] = spend(worth, mw);
    if (keeps_minimum(mean[0])) {
      return mean;
    }
    const double lean =
        0.01 * system_.price_scale / std::ranges::max(group_.merged.maximum_mw.values());
    for (int step = 0; step < system_.hours; ++step) {
      worth[step] += lean * (owed_mw[step] + mean[0][step]);
    }
    spend(worth, mw);
    if (!keeps_minimum(mw)) {
      return {};
    }
    for (int step = 0; step < system_.hours; ++step) {
      owed_mw[step] += mean[0][step] - mw[step];
    }
    mean[0] = std::move(mw);
    return mean;
  }

  void write(const Plan& plan, Operation& operation) const override {
    operation.schedule.hydro_mw.resize(system_.problem.hydro.size());
    operation.hydro_water_values.resize(system_.problem.hydro.size());
    std::vector<double> each_mw = plan[0];
    for (double& mw : each_mw) {
      mw = tidy(mw / static_cast<double>(group_.members.size()));
    }
    for (const int unit : group_.members) {
      operation.schedule.hydro_mw[unit] = each_mw;
      operation.hydro_water_values[unit] = plan[1];
    }
  }

  bool copy_to(Case& part) const override {
    for (const int unit : group_.members) {
      part.hydro.push_back(system_.problem.hydro[unit]);
    }
    return true;
  }

 private:
  /// Returns the worth of the last step that each budget uses.
  std::vector<double> spend(std::span<const double> worth, std::span<double> mw) const {
    std::vector<double> values;
    for (const model::Budget& budget : budgets_) {
      values.push_back(allocate_budget(group_.merged, budget, worth, mw));
    }
    return values;
  }

  bool keeps_minimum(const std::vector<double>& mw) const {
    for (int step = 0; step < system_.hours; ++step) {
      if (mw[step] > 1e-9 && mw[step] < group_.merged.minimum_mw[step] - 1e-9) {
        return false;
      }
    }
    return true;
  }

  const System& system_;
  HydroGroup group_;
  std::vector<model::Budget> budgets_;
};

}  // namespace

std::vector<HydroGroup> hydro_groups(const System& system) {
  std::vector<HydroGroup> groups;
  for (int index = 0; index < std::ssize(system.problem.hydro); ++index) {
    HydroUnit unit = system.problem.hydro[index];
    unit.name = {};
    const int site = system.sites.of(ResourceKind::hydro, index);
    const auto twin = std::ranges::find_if(groups, [&](const HydroGroup& group) {
      return group.site == site && group.merged == unit;
    });
    if (twin != groups.end() && std::ranges::max(unit.minimum_mw.values()) == 0) {
      twin->members.push_back(index);
    } else {
      groups.push_back({std::move(unit), {index}, site});
    }
  }
  for (auto& [merged, members, site] : groups) {
    const auto count = static_cast<double>(members.size());
    std::vector<double> maximum(system.hours);
    for (int step = 0; step < system.hours; ++step) {
      maximum[step] = count * merged.maximum_mw[step];
    }
    merged.maximum_mw = std::move(maximum);
    for (double& energy : merged.energy_mwh) {
      energy *= count;
    }
  }
  return groups;
}

void add_hydro_groups(System& system) {
  for (HydroGroup& group : hydro_groups(system)) {
    system.resources.push_back(std::make_unique<Hydro>(system, std::move(group)));
  }
}

}  // namespace penstock::resources
