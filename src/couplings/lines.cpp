// The limits of lines, intact and after each outage. Few of the millions ever matter, so a row
// exists only once some output has broken it.

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <mutex>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

/// Shift factors are exact to about this. Leaving such noise out keeps the rows of spurs sparse.
constexpr double factor_noise = 1e-12;

/// A row's variant names the outage and the direction of flow.
int variant_of(const network::Overload& overload) {
  return 2 * (overload.outage + 1) + (overload.flow_mw < 0 ? 1 : 0);
}
int outage_of(RowId id) { return id.variant / 2 - 1; }
bool is_reverse(RowId id) { return id.variant % 2 == 1; }

class Lines final : public Family {
 public:
  explicit Lines(const System& system)
      : system_(system), grid_(*system.grid), lines_(system.problem.lines) {}

  bool grows() const override { return !lines_.empty(); }

  std::vector<RowId> broken(const SiteTable& given, const Search& search,
                            const std::function<bool(RowId)>& is_known) const override {
    std::vector<network::Overload> overloads =
        system_.screen->worst(injections(given), search.tolerance_mw, 0, 1, search.threads);
    std::ranges::stable_sort(overloads, std::greater(), &network::Overload::excess_mw);
    std::vector<int> taken(system_.hours);
    std::vector<RowId> rows;
    for (const network::Overload& overload : overloads) {
      const RowId id{0, overload.line, overload.step, variant_of(overload)};
      if (taken[id.step] < search.most_per_step && !is_known(id)) {
        ++taken[id.step];
        rows.push_back(id);
      }
    }
    return rows;
  }

  std::vector<RowId> all_rows(std::size_t most) const override {
    std::vector<RowId> rows;
    if (!grid_.outages().empty() || 2 * lines_.size() * system_.hours > most) {
      return rows;
    }
    for (int line = 0; line < std::ssize(lines_); ++line) {
      for (int step = 0; step < system_.hours; ++step) {
        for (int reverse = 0; reverse < 2 && lines_[line].limit_mw[step] < unlimited; ++reverse) {
          rows.push_back({0, line, step, reverse});
        }
      }
    }
    return rows;
  }

  Row row(RowId id) const override {
    const Line& line = lines_[id.subject];
    const State& state = state_of(id);
    const double limit_mw = limit_of(id);
    Row row{id, id.step + 1, state.form};
    (is_reverse(id) ? row.lower : row.upper) =
        state.drawn_mw[id.step] + (is_reverse(id) ? -limit_mw : limit_mw);
    if (state.lone_site >= 0 && state.lone_is_reverse == is_reverse(id)) {
      tie_to_unit(state.lone_site, limit_mw, row);
    }
    row.breach_price = line.overload_price ? (*line.overload_price)[id.step] : unlimited;
    row.size_mw = std::clamp(limit_mw, 1.0, system_.capacity_mw);
    return row;
  }

  void report(const Row& row, double dual, const SiteTable& given,
              ShadowPrices& prices) const override {
    if (std::abs(dual) > 1e-9 * system_.price_scale) {
      prices.limits.push_back(
          {row.id.subject, outage_of(row.id), row.begin(), flow_of(row, given), std::abs(dual)});
    }
  }

  std::string describe_miss(const Row& row, double missing_mw) const override {
    const int outage = outage_of(row.id);
    return fmt::format(
        "line '{}' is overloaded by {:.6g} MW{}", lines_[row.id.subject].name, std::abs(missing_mw),
        outage < 0 ? "" : fmt::format(" after the loss of '{}'", lines_[outage].name));
  }

 private:
  /// One line's flow in one state of the grid is its form's sum, less what demand draws.
  struct State {
    std::shared_ptr<const Form> form;
    std::vector<double> drawn_mw;
    /// The site of a thermal unit without which nothing can flow in one direction, or -1.
    int lone_site = -1;
    bool lone_is_reverse = false;
  };

  double flow_of(const Row& row, const SiteTable& given) const {
    const State& state = state_of(row.id);
    return Row{row.id, row.end, state.form}.activity(given) - state.drawn_mw[row.begin()];
  }

  /// Finds out whether the line is a spur with one thermal unit behind it, and no other source.
  void find_lone_unit(State& state) const {
    const std::vector<double>& weights = state.form->parts[0].weights;
    const auto [least, most] = std::ranges::minmax(weights);
    if (least < 0 && most > 0) {
      return;
    }
    int sources = 0;
    for (const std::vector<int>& sites : system_.sites.by_kind) {
      sources += static_cast<int>(
          std::ranges::count_if(sites, [&](int site) { return weights[site] != 0; }));
    }
    for (const resources::Offer& offer : system_.offers) {
      sources += offer.from_site >= 0 && (weights[offer.site] != 0 || weights[offer.from_site] != 0)
                     ? 1
                     : 0;
    }
    for (int bus = 0; bus < grid_.buses(); ++bus) {
      sources += weights[system_.sites.of_bus[bus]] != 0 &&
                         std::ranges::min(system_.problem.buses[bus].demand_mw.values()) < 0
                     ? 1
                     : 0;
    }
    for (int unit = 0; unit < system_.units() && sources == 1; ++unit) {
      if (weights[system_.site_of_unit(unit)] != 0) {
        state.lone_site = system_.site_of_unit(unit);
        state.lone_is_reverse = least < 0;
      }
    }
  }

  /// Grants the limit only while the unit is on. No schedule notices, but the bound does: it can no
  /// longer mix the unit at full output with the unit off.
  void tie_to_unit(int site, double limit_mw, Row& row) const {
    // A trace is left, so that the row has no price while the unit is off.
    const double tied_mw = (row.upper < unlimited ? -1 : 1) * std::max(0.0, limit_mw - 1e-3);
    const std::scoped_lock lock(states_lock_);
    std::shared_ptr<const Form>& form = tied_forms_[{row.id.subject, row.id.variant, tied_mw}];
    if (!form) {
      Form tied = *row.form;
      tied.parts.push_back(
          part_by_site(system_, system_.sites.channels.on, [](auto&) { return 0.0; }));
      tied.parts.back().weights[site] = tied_mw;
      form = std::make_shared<Form>(std::move(tied));
    }
    row.form = form;
    row.lower += tied_mw;
    row.upper += tied_mw;
  }

  double limit_of(RowId id) const {
    const Line& line = lines_[id.subject];
    return (outage_of(id) == network::intact ? line.limit_mw : line.emergency_limit_mw)[id.step];
  }

  /// An island balances, so its factors may all be shifted alike. Measured from their median, a
  /// row's multiplier moves the price at few buses, which keeps it apart from the balance's.
  std::vector<double> centred_factors(int line, int outage) const {
    std::vector<double> factors = grid_.shift_factors(line, outage);
    const int island = grid_.island_of(grid_.ends(line).from);
    std::vector<double> sorted;
    for (int bus = 0; bus < grid_.buses(); ++bus) {
      if (grid_.island_of(bus) == island) {
        sorted.push_back(factors[bus]);
      }
    }
    const auto median = sorted.begin() + std::ssize(sorted) / 2;
    std::ranges::nth_element(sorted, median);
    for (int bus = 0; bus < grid_.buses(); ++bus) {
      factors[bus] -= grid_.island_of(bus) == island ? *median : 0;
      factors[bus] = std::abs(factors[bus]) < factor_noise ? 0 : factors[bus];
    }
    return factors;
  }

  const State& state_of(RowId id) const {
    const std::scoped_lock lock(states_lock_);
    State& state = states_[{id.subject, outage_of(id)}];
    if (!state.form) {
      const std::vector<double> factors = centred_factors(id.subject, outage_of(id));
      state.form = std::make_shared<Form>(
          Form{{part_by_site(system_, Channels::output,
                             [&](const resources::Site& site) { return factors[site.bus]; })}});
      find_lone_unit(state);
      state.drawn_mw.resize(system_.hours);
      for (int bus = 0; bus < grid_.buses(); ++bus) {
        const Series& demand = system_.problem.buses[bus].demand_mw;
        for (int step = 0; step < system_.hours; ++step) {
          state.drawn_mw[step] += factors[bus] * demand[step];
        }
      }
    }
    return state;
  }

  /// [bus * steps + step]. What an island's output misses is spread over its buses evenly, which is
  /// about how the rows see it.
  std::vector<double> injections(const SiteTable& given) const {
    const auto steps = static_cast<std::size_t>(system_.hours);
    std::vector<double> mw(grid_.buses() * steps);
    std::vector<double> excess(grid_.islands() * steps);
    std::vector<double> buses(grid_.islands());
    for (int site = 0; site < system_.sites.size(); ++site) {
      for (int step = 0; step < system_.hours; ++step) {
        mw[system_.sites.all[site].bus * steps + step] += given(Channels::output, step, site);
      }
    }
    for (int bus = 0; bus < grid_.buses(); ++bus) {
      ++buses[grid_.island_of(bus)];
      for (int step = 0; step < system_.hours; ++step) {
        mw[bus * steps + step] -= system_.demand_at(bus, step);
        excess[grid_.island_of(bus) * steps + step] += mw[bus * steps + step];
      }
    }
    for (int bus = 0; bus < grid_.buses(); ++bus) {
      const int island = grid_.island_of(bus);
      for (int step = 0; step < system_.hours; ++step) {
        mw[bus * steps + step] -= excess[island * steps + step] / buses[island];
      }
    }
    return mw;
  }

  const System& system_;
  const network::Grid& grid_;
  const std::vector<Line>& lines_;
  mutable std::mutex states_lock_;
  mutable std::map<std::pair<int, int>, State> states_;
  mutable std::map<std::tuple<int, int, double>, std::shared_ptr<const Form>> tied_forms_;
};

}  // namespace

std::unique_ptr<Family> make_lines(const System& system) { return std::make_unique<Lines>(system); }

}  // namespace penstock::couplings
