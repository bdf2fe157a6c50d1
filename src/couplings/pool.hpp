#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "couplings/family.hpp"

namespace penstock::couplings {

/// The rows that tie resources together. It only grows, so a row keeps its number. The first rows
/// are each step's balance and then each step's spinning reserve. Copies grow independently.
class Pool {
 public:
  /// The family of rows that no coupling owns: the cuts that raise the bound.
  static constexpr int no_family = -1;

  /// The system must outlive it.
  explicit Pool(const System& system);

  const System& system() const { return *system_; }
  int size() const { return static_cast<int>(rows_.size()); }
  const Row& operator[](int row) const { return rows_[row]; }
  static int balance_row(int step) { return step; }
  int reserve_row(int step) const { return system_->hours + step; }
  /// The rows before this one are those two kinds.
  int first_other() const { return 2 * system_->hours; }
  /// The rows from this one on were added after the start.
  int first_found() const { return first_found_; }
  /// The rows that weigh a channel in a step; cuts aside.
  std::span<const int> weighing(int channel, int step) const {
    return weighing_[channel * system_->hours + step];
  }

  bool can_grow() const;
  /// The rows most broken by the output given, but for those of the pool for which `counts` holds.
  std::vector<RowId> broken(const SiteTable& given, const Search& search,
                            const std::function<bool(int)>& counts = {}) const;
  /// All the rows that could be found, of the families that have at most so many.
  std::vector<RowId> all_rows(std::size_t most) const;
  /// The row's number, or -1.
  int find(RowId id) const;
  /// The row's number, after adding it if need be.
  int add(RowId id);
  int add(Row row);
  void set_lower(int row, double lower) { rows_[row].lower = lower; }

  /// Writes what each site is paid. Multipliers are by row; those missing at the end are zero.
  void price(std::span<const double> multipliers, SiteTable& prices) const;
  /// Those of the balance and of spinning reserve.
  Prices basic(std::span<const double> multipliers) const;
  /// The multipliers that are not zero, by name; cuts aside.
  RowPrices named(std::span<const double> multipliers) const;
  /// By row; rows that the pool lacks are passed over.
  std::vector<double> numbered(const RowPrices& prices) const;

  /// The duals of a dispatch as users read them. With buses, the energy price becomes the mean of
  /// theirs, weighed by demand.
  ShadowPrices report(std::span<const double> duals, const SiteTable& given, Prices& prices) const;
  std::string describe_miss(int row, double missing_mw) const;

 private:
  const System* system_;
  std::vector<std::shared_ptr<const Family>> families_;
  std::vector<Row> rows_;
  int first_found_ = 0;
  std::vector<std::vector<int>> weighing_;
  std::map<RowId, int> numbers_;  ///< from `first_other` on
};

}  // namespace penstock::couplings
