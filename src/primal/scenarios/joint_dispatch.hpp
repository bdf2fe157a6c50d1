#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "primal/search/descent.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock::primal {

/// A dispatch and a market for each scenario, on the scenario's own rank, which root works as one.
/// Root changes the common units; each scenario changes its fast-start units by itself. Costs are
/// weighted means. Construct it on every rank; the functions are for root unless they say
/// otherwise.
class JointDispatch {
 public:
  /// Where one scenario's construction begins.
  struct Start {
    RowPrices centre;
    Commitment commitment;
    HeldWater held;
  };
  struct Standing {
    double cost = 0;
    double imbalance_mw = 0;  ///< summed over the scenarios that have any
    double least_gain = 0;

    bool is_sound() const { return cost < lp::infinity; }
    bool is_balanced() const { return imbalance_mw == 0; }
    bool operator<(const Standing& other) const {
      return std::pair(imbalance_mw, cost) < std::pair(other.imbalance_mw, other.cost);
    }
  };
  /// What every market is to do, in this order, and then to tell.
  struct Play {
    bool reverts = false;
    std::optional<Hours> softened{};  ///< as for Market::soften
    double margin = 0;
    std::vector<Change> changes{};
    bool fast_units_answer = false;
    bool at_centre = false;        ///< the prices for the losses
    std::vector<int> losses_of{};  ///< as Responder::hourly_losses
    std::vector<int> costs_of{};   ///< as Responder::place_costs

    void fields(auto& archive) {
      archive(reverts, softened, margin, changes, fast_units_answer, at_centre, losses_of,
              costs_of);
    }
  };
  struct Told {
    double added_cost = 0;
    std::vector<double> sums;
    std::size_t hours = 0;
    std::size_t first_cost = 0;

    std::span<const double> losses(std::size_t k) const { return {&sums[k * hours], hours}; }
    std::span<const double> costs(std::size_t k) const {
      return {&sums[first_cost + 4 * k * hours], 4 * hours};
    }
  };

  /// `start_of` is called on each scenario's rank, with its slot and whether to hold water.
  JointDispatch(resources::ScenarioSet& scenarios, std::function<Start(int, bool)> start_of);
  ~JointDispatch();

  /// New dispatches, with imbalance at `margin`.
  void begin(bool holds_water, double margin);
  void price_imbalance(double margin);
  /// As Dispatch::enforce_all_rows, which every change of margin or of whole commitments includes.
  void enforce_all_rows();
  /// Takes from these commitments, one for each scenario, every unit's that it can run. If their
  /// number is another, all scenarios take the first.
  void commit(const std::vector<Commitment>& commitments);
  /// Opens the markets, once the fast-start units have had `attempts` visits to their dispatch.
  void open(Hours window, double water_stiffness, int attempts);
  Told play(const Play& play);
  /// Tries what has changed in the markets, which are reverted. Keeps it if the cost comes to
  /// `cutoff` or less, and balanced dispatches stay so; the markets must then be opened again.
  bool try_play(double cutoff);
  void discourage(const Change& change, double penalty);
  /// A local search over the fast-start units of each scenario.
  void search_fast_units(Hours window, double hourly_gap, double work_each);
  /// Every scenario notes its commitment, or goes back to the one noted, even in a new dispatch.
  void remember();
  void recall();

  const Standing& standing() const { return standing_; }
  double work() const { return work_; }
  int scenarios() const { return scenarios_.count(); }
  /// Of the first scenario, whose common units stand for all.
  Descent& first();

  /// On the scenario's own rank.
  Dispatch& dispatch(int slot);

 private:
  struct Member;
  using Visit = resources::ScenarioSet::Visit;
  template <class Request>
  using Call = resources::ScenarioSet::Call<Request>;
  struct Beginning {
    bool holds_water = false;
    double margin = 0;
  };
  struct Opening {
    Hours window;
    double water_stiffness = 0;
    int attempts = 0;
  };
  struct Discouraging {
    Change change;
    double penalty = 0;
    void fields(auto& archive) { archive(change, penalty); }
  };
  struct Searching {
    Hours window;
    double hourly_gap = 0;
    double work = 0;
    std::uint64_t seed = 0;
  };

  /// The work is followed by the sums of a Standing.
  template <class Request>
  Call<Request> enrol(std::function<void(const Request&, Member&)> work);
  void begin_member(const Beginning& beginning, const Visit& visit);
  void play_member(const Play& play, const Visit& visit);
  template <class Request>
  Standing ask(const Call<Request>& call, const Request& request);

  resources::ScenarioSet& scenarios_;
  std::function<Start(int, bool)> start_of_;
  std::vector<std::unique_ptr<Member>> members_;
  Call<Beginning> begin_;
  Call<Play> play_;
  Call<double> price_;
  Call<int> enforce_;
  Call<std::vector<Commitment>> commit_;
  Call<Opening> open_;
  Call<int> try_;
  Call<bool> judge_;
  Call<Discouraging> discourage_;
  Call<Searching> search_;
  Call<bool> note_;
  Standing standing_;
  double work_ = 0;
  std::uint64_t searches_ = 0;
};

}  // namespace penstock::primal
