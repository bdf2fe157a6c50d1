// The user's own linear constraints, by step or over periods.

#include <fmt/format.h>

#include <cmath>

#include "couplings/family.hpp"

namespace penstock::couplings {
namespace {

class Constraints final : public Family {
 public:
  explicit Constraints(const System& system)
      : system_(system), constraints_(system.problem.constraints), per_mw_(constraints_.size()) {
    std::vector<double> largest_mw(system.sites.served, 1.0);
    for (int unit = 0; unit < system.units(); ++unit) {
      double& mw = largest_mw[system.site_of_unit(unit)];
      mw = std::max(mw, system.unit(unit).largest_mw);
    }
    for (int site = 0; site < system.sites.served; ++site) {
      for (const auto& [constraint, output, on, start] : system.sites.all[site].weights) {
        per_mw_[constraint] =
            std::max({per_mw_[constraint], std::abs(output),
                      std::max(std::abs(on), std::abs(start)) / largest_mw[site]});
      }
    }
    std::ranges::replace(per_mw_, 0.0, 1.0);
  }

  std::vector<Row> first_rows() const override {
    std::vector<Row> rows;
    for (int index = 0; index < std::ssize(constraints_); ++index) {
      const Constraint& constraint = constraints_[index];
      const std::shared_ptr<const Form> form = form_of(index);
      const int length = period_of(index);
      for (int begin = 0; begin < system_.hours; begin += length) {
        Row row{{.subject = index, .step = begin},
                std::min(system_.hours, begin + length),
                form,
                constraint.minimum[begin / length] / per_mw_[index],
                constraint.maximum[begin / length] / per_mw_[index],
                constraint.price.value_or(unlimited) * per_mw_[index]};
        const double limit = std::abs(row.upper < unlimited ? row.upper : row.lower);
        row.size_mw = std::clamp(limit / length, 1.0, system_.capacity_mw);
        if (limit < unlimited) {
          rows.push_back(std::move(row));
        }
      }
    }
    return rows;
  }

  void report(const Row& row, double dual, const SiteTable&, ShadowPrices& prices) const override {
    const int index = row.id.subject;
    prices.constraints[index][row.begin() / period_of(index)] = dual / per_mw_[index];
  }

  std::string describe_miss(const Row& row, double missing_mw) const override {
    return fmt::format("constraint '{}' is {:.6g} {}", constraints_[row.id.subject].name,
                       std::abs(missing_mw) * per_mw_[row.id.subject],
                       missing_mw > 0 ? "under its minimum" : "over its maximum");
  }

 private:
  int period_of(int index) const { return steps_in_period(constraints_[index], system_.hours); }

  std::shared_ptr<const Form> form_of(int index) const {
    using Weights = resources::Site::Weights;
    const Channels& channels = system_.sites.channels;
    const auto form = std::make_shared<Form>();
    for (const auto& term :
         {std::pair(Channels::output, &Weights::output), std::pair(channels.on, &Weights::on),
          std::pair(channels.start, &Weights::start)}) {
      Form::Part part = part_by_site(system_, term.first, [&](const resources::Site& site) {
        double sum = 0;
        for (const Weights& weights : site.weights) {
          sum += weights.constraint == index ? weights.*term.second : 0;
        }
        return sum / per_mw_[index];
      });
      if (std::ranges::any_of(part.weights, [](double weight) { return weight != 0; })) {
        form->parts.push_back(std::move(part));
      }
    }
    return form;
  }

  const System& system_;
  const std::vector<Constraint>& constraints_;
  std::vector<double> per_mw_;  ///< by constraint: the most of its own units that a MW stands for
};

}  // namespace

std::unique_ptr<Family> make_constraints(const System& system) {
  return std::make_unique<Constraints>(system);
}

}  // namespace penstock::couplings
