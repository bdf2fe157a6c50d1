#include "io/matpower/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/matpower/generators.hpp"
#include "io/matpower/matrices.hpp"
#include "io/text/words.hpp"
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

using grids::GridBuilder;

class GridReader {
 public:
  GridReader(std::string_view text, const std::string& source, bool with_generators,
             const ReadOptions& options)
      : builder(source, options), with_generators_(with_generators) {
    std::vector<std::string_view> names{"bus", "branch", "dcline", "if.map", "if.lims"};
    if (with_generators) {
      names.insert(names.end(), {"gen", "gencost"});
    }
    script = read_script(text, names, source);
    if (script.matrices["bus"].empty() || !script.matrices.contains("branch")) {
      throw InputError(source + ": is no MATPOWER case, which sets mpc.bus and mpc.branch");
    }
    for_each_row("bus", bus::columns, &GridReader::add_bus);
    for_each_row("branch", branch::columns, &GridReader::add_line);
    for_each_row("dcline", dcline::columns, &GridReader::add_link);
    for (const Statement& statement : script.others) {
      inspect(statement);
    }
    if (limits_interfaces_) {
      for_each_row("if.lims", 3, &GridReader::add_interface);
      for_each_row("if.map", 2, &GridReader::add_to_interface);
    } else if (const auto& limits = script.matrices["if.lims"]; !limits.empty()) {
      builder.note_left_out(limits.front().line,
                            "interface limits, as no mpc = toggle_iflims(mpc, 'on') turns them on");
    }
  }

  GridBuilder builder;
  Script script;

 private:
  void for_each_row(const std::string& name, std::size_t columns,
                    void (GridReader::*add)(const MatrixRow&, int)) {
    int number = 0;
    for (const auto& row : script.matrices[name]) {
      if (row.cells.size() < columns) {
        builder.faults.add("line {}: {} has {} columns, but needs at least {}", row.line, name,
                           row.cells.size(), columns);
        break;
      }
      (this->*add)(row, ++number);
    }
    builder.faults.throw_if_any(builder.grid.source);
  }

  void add_bus(const MatrixRow& row, int /*number*/) {
    const auto& cell = row.cells;
    builder.add_bus(row.line, cell[bus::number], cell[bus::type] != bus::isolated);
    if (builder.faults.empty()) {
      builder.add_load(row.line, cell[bus::number], cell[bus::load] + cell[bus::shunt_load]);
    }
  }

  bool joins_buses(const MatrixRow& row) {
    return builder.has_bus(row.line, row.cells[0]) && builder.has_bus(row.line, row.cells[1]);
  }

  void add_line(const MatrixRow& row, int number) {
    const auto& cell = row.cells;
    if (!joins_buses(row) || cell[branch::status] <= 0) {
      return;
    }
    const double tap = cell[branch::tap] != 0 ? cell[branch::tap] : 1;  // 0 is a plain line
    builder.add_branch(
        row.line,
        {fmt::format("l{}", number), GridBuilder::bus_name(cell[branch::from]),
         GridBuilder::bus_name(cell[branch::to]), cell[branch::reactance] * tap,
         cell[branch::shift], cell[branch::rate_a], cell[branch::rate_b], cell[branch::rate_c]},
        fmt::format("branch {}", number));
    branches_in_service_.insert(number);
    const auto limits_angle = [](double degrees) {
      return degrees != 0 && std::abs(degrees) < 360;
    };
    if (cell.size() > branch::most_angle &&
        (limits_angle(cell[branch::least_angle]) || limits_angle(cell[branch::most_angle]))) {
      builder.note_left_out(row.line, "limits on angles");
    }
  }

  /// What arrives is the flow less LOSS0 and less LOSS1 times the flow, whatever its sign.
  void add_link(const MatrixRow& row, int number) {
    const auto& cell = row.cells;
    if (!joins_buses(row) || cell[dcline::status] <= 0) {
      return;
    }
    const std::string to = GridBuilder::bus_name(cell[dcline::to]);
    builder.grid.links.push_back({fmt::format("dc{}", number),
                                  GridBuilder::bus_name(cell[dcline::from]), to, cell[dcline::most],
                                  0 - cell[dcline::least], 1 - cell[dcline::loss_share]});
    if (cell[dcline::fixed_loss] != 0) {
      builder.grid.fixed_losses_mw[to] += cell[dcline::fixed_loss];
    }
  }

  void add_interface(const MatrixRow& row, int /*number*/) {
    auto& interfaces = builder.grid.interfaces;
    if (!interface_places_.emplace(row.cells[0], interfaces.size()).second) {
      builder.faults.add("line {}: interface {} has limits twice", row.line, row.cells[0]);
    }
    interfaces.push_back({fmt::format("{}", row.cells[0]), {}, row.cells[1], row.cells[2]});
  }

  /// A negative number stands for the branch in reverse.
  void add_to_interface(const MatrixRow& row, int /*number*/) {
    const double number = std::abs(row.cells[1]);
    const auto place = interface_places_.find(row.cells[0]);
    if (number != std::floor(number) || number < 1 ||
        number > static_cast<double>(script.matrices["branch"].size())) {
      builder.faults.add("line {}: there is no branch {}", row.line, number);
    } else if (place != interface_places_.end() && branches_in_service_.contains(number)) {
      builder.grid.interfaces[place->second].weights.emplace_back(fmt::format("l{:.0f}", number),
                                                                  row.cells[1] / number);
    }
  }

  /// Finds the statements that would change what MATPOWER solves.
  void inspect(const Statement& statement) {
    const auto& tokens = statement.tokens;
    if (tokens[0] == "function") {
      case_variable_ = tokens.size() > 2 && tokens[2] == "=" && !statement.follows_matrices
                           ? tokens[1]
                           : case_variable_;
    } else if (const auto dot = tokens[0].find('.'); dot < tokens[0].size() - 1) {
      inspect_field(statement.line, tokens[0].substr(dot + 1));
    } else if (tokens.size() == 8 && is_one_of(tokens[2], {"toggle_iflims", "toggle_dcline"}) &&
               is_one_of(lower_case(tokens[6]), {"'on'", "\"on\""})) {
      limits_interfaces_ = limits_interfaces_ || tokens[2] == "toggle_iflims";
    } else if (statement.follows_matrices && may_change_case(tokens)) {
      builder.add_unmodelled(statement.line, "the changes that code makes to a case");
    }
  }

  bool may_change_case(std::span<const std::string_view> tokens) const {
    const auto targets = tokens.first(std::ranges::find(tokens, "=") - tokens.begin());
    if (targets.size() < tokens.size() && !is_one_of(tokens[0], {"if", "elseif", "while"})) {
      return std::ranges::any_of(targets, [&](std::string_view target) {
        return target.substr(0, target.size() - (target.ends_with('.') ? 1 : 0)) == case_variable_;
      });
    }
    const bool is_script = tokens.size() == 1 && !tokens[0].starts_with("end") &&
                           !is_one_of(tokens[0], {"return", "else", "try", "catch", "otherwise",
                                                  "break", "continue", "define_constants"});
    return is_script || is_one_of(tokens[0], {"eval", "run", "load", "source"});
  }

  void inspect_field(std::size_t line, std::string_view field) {
    field = field.substr(0, field.find('.'));
    const char* what = field == "reserves"   ? "reserves"
                       : field == "softlims" ? "soft limits"
                       : field == "userfcn"  ? "callbacks"
                       : field == "if"       ? "interface limits that code sets"
                       : field == "A"        ? "the user's constraints"
                       : field == "N"        ? "the user's costs"
                       : with_generators_ && field == "dclinecost" ? "costs of DC lines"
                                                                   : nullptr;
    if (what != nullptr) {
      builder.note_left_out(line, what);
    }
  }

  bool with_generators_;
  std::string_view case_variable_ = "mpc";
  bool limits_interfaces_ = false;
  std::set<double> branches_in_service_;
  std::map<double, std::size_t> interface_places_;
};

/// One step is MATPOWER's optimal power flow, in which every generator in service runs.
void settle_commitment(double file_load_mw, const std::string& source, const ReadOptions& options,
                       Case& problem) {
  if (problem.hours == 1) {
    std::ranges::for_each(problem.thermal, [](ThermalUnit& unit) { unit.must_run = true; });
  } else {
    options.note(source +
                 ": over several steps its generators may stop and start, with no minimum times "
                 "or ramps");
  }
  constexpr double largest_likely_share = 2;
  if (const double peak = std::ranges::max(problem.demand_mw);
      peak <= largest_likely_share && file_load_mw > 10 * largest_likely_share) {
    options.note(fmt::format(
        "{}: demand never exceeds {:g} MW of its {:g} MW; if the series holds shares, head it "
        "\"demand (p.u.)\"",
        source, peak, file_load_mw));
  }
}

/// True if the text holds `NAME =` or `ANYTHING.NAME =`.
bool sets_matrix(std::string_view text, std::string_view name) {
  for (auto at = text.find(name); at != std::string_view::npos; at = text.find(name, at + 1)) {
    constexpr std::size_t nearby = 40;
    const auto after = trim(text.substr(at + name.size(), nearby));
    if ((at == 0 || is_one_of(text.substr(at - 1, 1), {".", "\n", " ", "\t"})) &&
        after.starts_with('=')) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool is_case(std::string_view text) {
  const auto begun = trim(text);
  return !begun.starts_with('{') && !begun.starts_with('/') && sets_matrix(text, "bus") &&
         sets_matrix(text, "branch");
}

grids::GridFile read_grid(std::string_view text, const std::string& source,
                          const ReadOptions& options) {
  return GridReader(text, source, false, options).builder.finish();
}

CaseDraft read_draft(std::string_view text, const std::string& source, const ReadOptions& options) {
  GridReader reader(text, source, true, options);
  CaseDraft draft{.source = source, .is_one_step_without_series = true};
  Case& problem = draft.problem;
  add_generators(reader.script.matrices, reader.builder, problem, options);
  grids::GridFile grid = reader.builder.finish();
  double load_mw = 0;
  for (const Bus& bus : grid.buses) {
    load_mw += bus.demand_mw[0];
  }
  problem.buses = std::move(grid.buses);
  problem.lines = std::move(grid.lines);
  problem.links = std::move(grid.links);
  draft.finish = [grid = std::move(grid), load_mw, options](Case& whole) {
    settle_commitment(load_mw, grid.source, options, whole);
    grids::add_losses_and_interfaces(grid, whole, options);
  };
  return draft;
}

}  // namespace penstock::io::matpower
