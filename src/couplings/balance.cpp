// All output together meets all demand, in each step.

#include <fmt/format.h>

#include <cmath>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class Balance final : public Family {
 public:
  explicit Balance(const System& system) : system_(system) {}

  std::vector<Row> first_rows() const override {
    const auto form = std::make_shared<Form>(
        Form{{part_by_site(system_, Channels::output, [](auto&) { return 1.0; })}});
    const std::vector<double>& demand = system_.problem.demand_mw;
    const double size_mw = typical_mw(demand);
    std::vector<Row> rows;
    for (int step = 0; step < system_.hours; ++step) {
      rows.push_back(
          {{.step = step}, step + 1, form, demand[step], demand[step], unlimited, size_mw});
    }
    return rows;
  }

  std::string describe_miss(const Row&, double missing_mw) const override {
    return missing_mw > 0 ? fmt::format("demand and reserve are short by {:.6g} MW", missing_mw)
                          : fmt::format("output exceeds demand by {:.6g} MW", -missing_mw);
  }

 private:
  const System& system_;
};

}  // namespace

std::unique_ptr<Family> make_balance(const System& system) {
  return std::make_unique<Balance>(system);
}

}  // namespace penstock::couplings
