#pragma once

#include <compare>
#include <memory>
#include <vector>

#include "resources/site_table.hpp"

namespace penstock::couplings {

using resources::Channels;
using resources::SiteTable;

/// Weights on what sites give. Rows of different steps share one.
struct Form {
  struct Part {
    int channel = 0;
    std::vector<double> weights;  ///< by site, as wide as the channel is in a SiteTable
  };
  std::vector<Part> parts;

  double weight(int channel, int site) const {
    for (const Part& part : parts) {
      if (part.channel == channel) {
        return part.weights[site];
      }
    }
    return 0;
  }
};

/// Names a row in every pool of one case, on any rank.
struct RowId {
  int family = 0;
  int subject = 0;  ///< such as a product or a line
  int step = 0;
  /// Rows that differ only in this, as the states of one line do, pay for one breach between them.
  int variant = 0;

  RowId breach() const { return {family, subject, step, 0}; }
  auto operator<=>(const RowId&) const = default;
};

/// lower <= the form's sum over the steps [id.step, end) <= upper. Families scale their rows to be
/// in MW, so that all multipliers are in $/MWh. A multiplier is positive where `lower` binds.
struct Row {
  RowId id;
  int end = 0;
  std::shared_ptr<const Form> form;
  double lower = -unlimited;
  double upper = unlimited;
  double breach_price = unlimited;
  double size_mw = 1;  ///< typical of the sum in one step

  int begin() const { return id.step; }
  double least_multiplier() const { return upper < unlimited ? -breach_price : 0; }
  double most_multiplier() const { return lower > -unlimited ? breach_price : 0; }
  /// The sum of the form over the row's steps.
  double activity(const SiteTable& given) const;
  /// Adds what the row pays each site at that multiplier.
  void pay(double multiplier, SiteTable& prices) const;
};

/// Multipliers that any pool of the case can take: those of energy and spinning reserve by step,
/// and others by name.
struct RowPrices : Prices {
  struct Other {
    RowId row;
    double price = 0;
  };
  RowPrices(Prices prices = {}) : Prices(std::move(prices)) {}

  std::vector<Other> others;

  void fields(auto& archive) { archive(energy, reserve, others); }
};

}  // namespace penstock::couplings
