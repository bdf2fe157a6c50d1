// What resources hold for a reserve product covers its amount, in each step that has one.

#include <fmt/format.h>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class Products final : public Family {
 public:
  explicit Products(const System& system)
      : system_(system), products_(system.problem.reserve_products) {}

  std::vector<Row> first_rows() const override {
    std::vector<Row> rows;
    for (int index = 0; index < std::ssize(products_); ++index) {
      const ReserveProduct& product = products_[index];
      const auto form = std::make_shared<Form>(Form{{part_by_site(
          system_, system_.sites.channels.product(index), [](auto&) { return 1.0; })}});
      const double size_mw = typical_mw(product.amount_mw);
      for (int step = 0; step < system_.hours; ++step) {
        if (product.amount_mw[step] > 0) {
          rows.push_back({{.subject = index, .step = step},
                          step + 1,
                          form,
                          product.amount_mw[step],
                          unlimited,
                          product.shortfall_price ? (*product.shortfall_price)[step] : unlimited,
                          size_mw});
        }
      }
    }
    return rows;
  }

  void report(const Row& row, double dual, const SiteTable&, ShadowPrices& prices) const override {
    prices.products[row.id.subject][row.begin()] = std::max(0.0, dual);
  }

  std::string describe_miss(const Row& row, double missing_mw) const override {
    return fmt::format("product '{}' is short by {:.6g} MW", products_[row.id.subject].name,
                       missing_mw);
  }

 private:
  const System& system_;
  const std::vector<ReserveProduct>& products_;
};

}  // namespace

std::unique_ptr<Family> make_products(const System& system) {
  return std::make_unique<Products>(system);
}

}  // namespace penstock::couplings
