#include "io/matpower/read.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "io/matpower/matrices.hpp"
#include "io/text/text.hpp"
#include "model/buses.hpp"
#include "model/fields.hpp"
#include "model/limits.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io::matpower {
namespace {

// Columns, counted from 0, and how many of them are needed.
namespace bus {
enum Column { number, type, load = 2, shunt_load = 4, columns };
constexpr double isolated = 4;
}  // namespace bus
namespace branch {
enum Column { from, to, reactance = 3, rate_a = 5, rate_b, rate_c, tap, shift, status, columns };
enum Optional { least_angle = columns, most_angle };
}  // namespace branch
namespace dcline {
enum Column { from, to, status, least = 9, most, fixed_loss = 15, loss_share, columns };
}  // namespace dcline

class GridReader {
 public:
  GridReader(const ReadOptions& options, Case& problem)
      : options_(options), source_(options.grid.string()), problem_(problem) {}

  /// Adds buses without demand, lines and links. Returns each bus's load in the file.
  std::vector<double> read() {
    constexpr std::array<std::string_view, 3> names{"bus", "branch", "dcline"};
    matrices_ = read_matrices(read_text(options_.grid), names, source_);
    if (matrices_["bus"].empty() || !matrices_.contains("branch")) {
      throw InputError(source_ + ": is no MATPOWER case, which sets mpc.bus and mpc.branch");
    }
    for_each_row("bus", bus::columns, &GridReader::add_bus);
    for_each_row("branch", branch::columns, &GridReader::add_line);
    for_each_row("dcline", dcline::columns, &GridReader::add_link);
    settle_unmodelled();
    return std::move(loads_mw_);
  }

 private:
  void for_each_row(const std::string& name, std::size_t columns,
                    void (GridReader::*add)(const MatrixRow&, int)) {
    int number = 0;
    for (const auto& row : matrices_[name]) {
      if (row.cells.size() < columns) {
        faults_.add("line {}: {} has {} columns, but needs at least {}", row.line, name,
                    row.cells.size(), columns);
        break;
      }
      (this->*add)(row, ++number);
    }
    faults_.throw_if_any(source_);
  }

  void add_bus(const MatrixRow& row, int /*number*/) {
    const double number = row.cells[bus::number];
    const double load = row.cells[bus::load] + row.cells[bus::shunt_load];
    const bool is_in_service = row.cells[bus::type] != bus::isolated;
    if (number != std::floor(number) || number < 0 || number > model::limits::magnitude) {
      faults_.add("line {}: a bus's number is {}, but must be a whole number", row.line, number);
    } else if (!is_in_service_.emplace(number, is_in_service).second) {
      faults_.add("line {}: bus {} appears twice", row.line, number);
    } else if (!std::isfinite(load)) {
      faults_.add("line {}: bus {} must have a finite Pd and Gs", row.line, number);
    } else if (is_in_service) {
      problem_.buses.push_back({bus_name(number), 0.0});
      loads_mw_.push_back(load);
    }
  }

  static std::string bus_name(double number) { return fmt::format("{:.0f}", number); }

  /// False if an end is out of service, or is no bus, which is a fault.
  bool joins_buses(const MatrixRow& row, double from, double to) {
    return std::ranges::all_of(std::array{from, to}, [&](double end) {
      const auto found = is_in_service_.find(end);
      if (found == is_in_service_.end()) {
        faults_.add("line {}: there is no bus {}", row.line, end);
      }
      return found != is_in_service_.end() && found->second;
    });
  }

  void add_line(const MatrixRow& row, int number) {
    const auto& cell = row.cells;
    if (!joins_buses(row, cell[branch::from], cell[branch::to]) || cell[branch::status] <= 0) {
      return;
    }
    if (cell[branch::reactance] == 0) {
      faults_.add("line {}: branch {} has no reactance; make its two buses one", row.line, number);
      return;
    }
    // A rating of 0 is none, and a tap of 0 is a plain line.
    const auto given_or = [&](int column, double otherwise) {
      return cell[column] != 0 ? cell[column] : otherwise;
    };
    const double limit = given_or(branch::rate_a, unlimited);
    problem_.lines.push_back(
        {fmt::format("l{}", number), bus_name(cell[branch::from]), bus_name(cell[branch::to]),
         1 / (cell[branch::reactance] * given_or(branch::tap, 1)), limit,
         given_or(branch::rate_c, given_or(branch::rate_b, limit)), std::nullopt});
    if (cell[branch::shift] != 0) {
      unmodelled_["phase shifts"].push_back(row.line);
    }
    const auto limits_angle = [](double degrees) {
      return degrees != 0 && std::abs(degrees) < 360;
    };
    has_angle_limits_ |=
        cell.size() > branch::most_angle &&
        (limits_angle(cell[branch::least_angle]) || limits_angle(cell[branch::most_angle]));
  }

  void add_link(const MatrixRow& row, int number) {
    const auto& cell = row.cells;
    if (!joins_buses(row, cell[dcline::from], cell[dcline::to]) || cell[dcline::status] <= 0) {
      return;
    }
    problem_.links.push_back({fmt::format("dc{}", number), bus_name(cell[dcline::from]),
                              bus_name(cell[dcline::to]), std::max(0.0, cell[dcline::most]),
                              std::max(0.0, -cell[dcline::least])});
    if (cell[dcline::least] > 0 || cell[dcline::most] < 0) {
      unmodelled_["least flows of DC lines"].push_back(row.line);
    }
    if (cell[dcline::fixed_loss] != 0 || cell[dcline::loss_share] != 0) {
      unmodelled_["losses of DC lines"].push_back(row.line);
    }
  }

  void settle_unmodelled() {
    for (const auto& [what, lines] : unmodelled_) {
      const auto phrase = fmt::format(
          "{} (line {}{})", what, lines.front(),
          lines.size() > 1 ? fmt::format(" and {} more", lines.size() - 1) : std::string());
      if (options_.leave_out_unmodelled) {
        options_.note(fmt::format("{}: left out: {}", source_, phrase));
      } else {
        faults_.add(
            "Penstock does not model {}; --leave-out-unmodelled reads the grid without them",
            phrase);
      }
    }
    faults_.throw_if_any(source_);
    if (has_angle_limits_) {
      options_.note(source_ + ": left out: limits on angles");
    }
  }

  const ReadOptions& options_;
  std::string source_;
  Case& problem_;
  Matrices matrices_;
  model::Faults faults_;
  std::map<double, bool> is_in_service_;  // by the bus's number
  std::vector<double> loads_mw_;
  std::map<std::string, std::vector<std::size_t>> unmodelled_;  // with their lines in the file
  bool has_angle_limits_ = false;
};

Series share_of(const Series& demand, double share) {
  if (share == 0 || demand.is_constant()) {
    return share == 0 ? 0 : share * demand[0];
  }
  auto values = demand.values();
  std::ranges::for_each(values, [&](double& mw) { mw *= share; });
  return values;
}

void share_demand(const std::vector<double>& loads_mw, const std::string& source, Case& problem) {
  const double total = std::accumulate(loads_mw.begin(), loads_mw.end(), 0.0);
  if (!(total > 0)) {
    throw InputError(fmt::format(
        "{}: its buses' Pd add up to {} MW, so they cannot share out the demand", source, total));
  }
  const std::size_t series = loads_mw.size() * (1 + problem.scenarios.size());
  if (series * problem.hours > model::limits::grid_steps) {
    throw InputError(
        fmt::format("{}: {} series of demand over {} steps are beyond the limit of {} values",
                    source, series, problem.hours, model::limits::grid_steps));
  }
  const Series demand = problem.demand_mw;
  for (std::size_t k = 0; k < loads_mw.size(); ++k) {
    problem.buses[k].demand_mw = share_of(demand, loads_mw[k] / total);
  }
  problem.demand_mw = model::total_demand(problem);
  for (auto& scenario : problem.scenarios) {
    auto& variations = scenario.variations;
    const auto found = std::ranges::find(variations, "demand", &Variation::key);
    if (found == variations.end()) {
      continue;
    }
    const Series varied = std::move(found->values);
    variations.erase(found);
    for (std::size_t k = 0; k < loads_mw.size(); ++k) {
      if (loads_mw[k] != 0) {
        variations.push_back({std::string(model::Schema<Bus>::group), problem.buses[k].name,
                              "demand", share_of(varied, loads_mw[k] / total)});
      }
    }
  }
}

}  // namespace

Case on_grid(Case fleet, const std::string& fleet_source, const ReadOptions& options) {
  const std::string source = options.grid.string();
  if (!fleet.buses.empty()) {
    throw InputError(fmt::format("{}: has buses of its own, so it cannot take those of {}",
                                 fleet_source, source));
  }
  share_demand(GridReader(options, fleet).read(), source, fleet);
  model::validate(fleet, fmt::format("{} on {}", fleet_source, source));
  return fleet;
}

}  // namespace penstock::io::matpower
