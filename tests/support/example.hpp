#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::test {

/// Four hours with one resource of each kind, and two reservoirs an hour apart.
inline Case mixed_case() {
  Case problem;
  problem.hours = 4;
  problem.demand_mw = {78, 104, 102, 16};
  auto& coal = problem.thermal.emplace_back();
  coal.name = "coal";
  coal.minimum_mw = 20;
  coal.maximum_mw = 100;
  coal.production = {{20, 200}, {60, 600}, {100, 1400}};
  coal.startup = {{1, 50}, {4, 90}};
  coal.initial_hours_off = 4;
  problem.hydro = {{"dam", 5, 30, {20, 10}, 2, 0}};
  problem.renewables = {{"wind", 2, 10}};
  problem.storage = {{"pump", 10, 20, 0.5, 1, 30, 10, {}}};
  problem.exchanges = {{"tie", 15, 30, 15, 20}};
  problem.reservoirs = {
      {"upper", 0, 100, 50, {}, 10, 1, 30, {{0, 0}, {10, 10}, {20, 15}}, "lower", 1, 4},
      {"lower", 0, 60, 20, {}, 0, 0, unlimited, {{0, 0}, {10, 5}}, "", 0, 0}};
  return problem;
}

/// Keeps every rule of `mixed_case`. It costs 1,900 in fuel, 90 to start and 500 in trade.
inline Schedule mixed_schedule() {
  Schedule schedule;
  schedule.thermal_on = {{1, 1, 1, 0}};
  schedule.thermal_mw = {{50, 70, 60, 0}};
  schedule.hydro_mw = {{20, 0, 10, 0}};
  schedule.renewable_mw = {{6, 4, 10, 6}};
  schedule.storage_mw = {{-10, 5, 0, 0}};
  schedule.exchange_mw = {{0, 10, 10, -5}};
  schedule.reservoir_mw = {{10, 10, 10, 10}, {2, 5, 2, 5}};
  schedule.reservoir_release = {{10, 10, 10, 10}, {4, 10, 10, 10}};
  return schedule;
}

inline void check_mentions(const std::vector<std::string>& lines, const std::string& words) {
  std::string all;
  for (const auto& line : lines) {
    all += line + '\n';
  }
  CHECK_MESSAGE(all.find(words) != std::string::npos, "no \"", words, "\" in:\n", all);
}

}  // namespace penstock::test
