#include "couplings/pool.hpp"

#include <cmath>

namespace penstock::couplings {
namespace {

constexpr std::array all_families = {make_balance,  make_spinning_reserve, make_islands,
                                     make_products, make_product_rooms,    make_constraints,
                                     make_lines};

}  // namespace

double typical_mw(const Series& series) {
  double sum = 0;
  for (const double mw : series.values()) {
    sum += std::max(1.0, std::abs(mw));
  }
  return sum / static_cast<double>(series.values().size());
}

Pool::Pool(const System& system)
    : system_(&system),
      weighing_(static_cast<std::size_t>(system.sites.channels.first_cut) * system.hours) {
  for (const auto make : all_families) {
    families_.push_back(make(system));
    for (Row& row : families_.back()->first_rows()) {
      row.id.family = static_cast<int>(families_.size()) - 1;
      add(std::move(row));
    }
  }
  first_found_ = size();
}

int Pool::add(Row row) {
  for (const Form::Part& part : row.form->parts) {
    for (int step = row.begin(); step < row.end && row.id.family != no_family; ++step) {
      weighing_[part.channel * system_->hours + step].push_back(size());
    }
  }
  if (size() >= first_other()) {
    numbers_.emplace(row.id, size());
  }
  rows_.push_back(std::move(row));
  return size() - 1;
}

int Pool::add(RowId id) {
  const int row = find(id);
  return row >= 0 ? row : add(families_[id.family]->row(id));
}

int Pool::find(RowId id) const {
  const auto found = numbers_.find(id);
  return found == numbers_.end() ? -1 : found->second;
}

bool Pool::can_grow() const { return std::ranges::any_of(families_, &Family::grows); }

std::vector<RowId> Pool::broken(const SiteTable& given, const Search& search,
                                const std::function<bool(int)>& counts) const {
  std::vector<RowId> all;
  for (int family = 0; family < std::ssize(families_); ++family) {
    if (!families_[family]->grows()) {
      continue;
    }
    const auto is_known = [&](RowId id) {
      id.family = family;
      const int row = find(id);
      return row >= 0 && (!counts || counts(row));
    };
    for (RowId id : families_[family]->broken(given, search, is_known)) {
      id.family = family;
      all.push_back(id);
    }
  }
  return all;
}

std::vector<RowId> Pool::all_rows(std::size_t most) const {
  std::vector<RowId> all;
  for (int family = 0; family < std::ssize(families_); ++family) {
    for (RowId id : families_[family]->all_rows(most)) {
      id.family = family;
      all.push_back(id);
    }
  }
  return all;
}

void Pool::price(std::span<const double> multipliers, SiteTable& prices) const {
  prices.clear();
  for (std::size_t row = 0; row < multipliers.size(); ++row) {
    if (multipliers[row] != 0) {
      rows_[row].pay(multipliers[row], prices);
    }
  }
}

Prices Pool::basic(std::span<const double> multipliers) const {
  const auto series = [&](int first) {
    return std::vector(&multipliers[first], &multipliers[first] + system_->hours);
  };
  return {series(balance_row(0)), series(reserve_row(0))};
}

RowPrices Pool::named(std::span<const double> multipliers) const {
  RowPrices prices(basic(multipliers));
  for (int row = first_other(); row < std::ssize(multipliers); ++row) {
    if (multipliers[row] != 0 && rows_[row].id.family != no_family) {
      prices.others.push_back({rows_[row].id, multipliers[row]});
    }
  }
  return prices;
}

std::vector<double> Pool::numbered(const RowPrices& prices) const {
  std::vector<double> multipliers(size());
  std::ranges::copy(prices.energy, &multipliers[balance_row(0)]);
  std::ranges::copy(prices.reserve, &multipliers[reserve_row(0)]);
  for (const auto& [id, price] : prices.others) {
    if (const int row = find(id); row >= 0) {
      multipliers[row] = price;
    }
  }
  return multipliers;
}

std::string Pool::describe_miss(int row, double missing_mw) const {
  return families_[rows_[row].id.family]->describe_miss(rows_[row], missing_mw);
}

}  // namespace penstock::couplings
