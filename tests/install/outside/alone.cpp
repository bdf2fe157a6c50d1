// Builds a case in code, and solves it without MPI.

#include <iostream>
#include <penstock/penstock.hpp>

int main() {
  penstock::ThermalUnit coal;
  coal.name = "coal";
  coal.minimum_mw = 50;
  coal.maximum_mw = 200;
  coal.production = {{50, 1000}, {200, 4000}};
  coal.startup = {{1, 500}};
  coal.initial_hours_off = 8;

  penstock::Case problem;
  problem.hours = 2;
  problem.demand_mw = {100, 150};
  problem.thermal = {coal};

  penstock::Options options;
  options.on_progress = [](const penstock::Progress& now) { std::cerr << now.phase << '\n'; };

  const penstock::Result result = penstock::solve(problem, options);
  if (!result.schedule) {
    std::cerr << result.message << '\n';
    return 1;
  }
  std::cout << "cost " << *result.cost << '\n';
}
