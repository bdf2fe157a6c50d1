#pragma once

// The grid of a power-flow file, whatever its format.

#include <map>
#include <string>
#include <vector>

#include "io/grids/interfaces.hpp"
#include "model/faults.hpp"

namespace penstock::io::grids {

struct GridFile {
  std::string source;
  std::vector<Bus> buses;  ///< each with the file's load
  std::vector<Line> lines;
  std::vector<Link> links;
  std::map<std::string, double> fixed_losses_mw;  ///< of DC lines, by the bus that bears them
  std::vector<Interface> interfaces;
};

struct Branch {
  std::string name;
  std::string from;
  std::string to;
  double reactance = 0;  ///< per unit, times any tap ratios
  double shift_degrees = 0;
  double rate_a = 0;  ///< 0 is none
  double rate_b = 0;
  double rate_c = 0;
};

/// Each `line` is one of the file, for messages.
class GridBuilder {
 public:
  GridBuilder(std::string source, const ReadOptions& options);

  static std::string bus_name(double number);

  void add_bus(std::size_t line, double number, bool is_in_service);
  /// A bus that is no part of the file, such as a transformer's star point.
  void add_inner_bus(const std::string& name);
  /// False if the bus is out of service, or is none, which is a fault.
  bool has_bus(std::size_t line, double number);
  void add_load(std::size_t line, double bus, double mw);
  /// `called` is how messages speak of it.
  void add_branch(std::size_t line, const Branch& branch, const std::string& called);
  void add_unmodelled(std::size_t line, const std::string& what);
  /// For what is left out in any case.
  void note_left_out(std::size_t line, const std::string& what);

  /// Throws InputError with the faults, and with what is not modelled unless it is to be left out.
  GridFile finish();

  GridFile grid;
  model::Faults faults;

 private:
  struct Shifted {
    std::size_t line;
    double degrees;
  };
  void find_driving_shifts();

  const ReadOptions& options_;
  std::map<double, int> places_;  // by the bus's number; -1 if it is out of service
  std::vector<Shifted> shifts_;   // by line of the grid
  std::map<std::string, std::vector<std::size_t>> unmodelled_;
  std::map<std::string, std::vector<std::size_t>> left_out_;
};

/// The last step, once the valid case has the grid's buses with their demand: adds fixed losses
/// and interfaces.
void add_losses_and_interfaces(const GridFile& grid, Case& problem, const ReadOptions& options);

}  // namespace penstock::io::grids
