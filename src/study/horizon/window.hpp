#pragma once

#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::study {

/// The hours [begin, end) of a longer case, counted from 0.
struct Window {
  int begin = 0;
  int end = 0;

  int hours() const { return end - begin; }
};

/// A window as a case that stands alone. Thermal units start as the long case starts them. A hydro
/// budget that the window cuts is shared out by capacity. Levels and volumes start and end on the
/// straight line from the long case's initial to its final ones.
Case cut_window(const Case& whole, Window window);

/// `start` so many hours later; empty if it is.
std::string later_start(const std::string& start, int hours);

template <class Value>
std::vector<Value> slice(const std::vector<Value>& values, Window window) {
  return {values.begin() + window.begin, values.begin() + window.end};
}

}  // namespace penstock::study
