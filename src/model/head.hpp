#pragma once

// The output of a hydro plant as its head changes, and the planes that stand for it.

#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// Straight between its points, whose x rise, and level beyond them. One point is a constant.
struct PlantCurve {
  struct Point {
    double x = 0;
    double y = 0;
  };
  std::vector<Point> points;

  double operator()(double x) const;
};

/// Flows are in m3/s and heights in metres. Volumes are in the unit of the reservoir.
struct HydroPlant {
  PlantCurve level;       ///< by volume
  PlantCurve tailwater;   ///< by the whole release, spill included
  PlantCurve efficiency;  ///< by turbined flow
  double maximum_flow = 0;
  double loss_at_maximum_flow = 0;  ///< metres, which go with the square of the flow
  double loss_share = 0;            ///< of the gross head
  double minimum_volume = 0;
  double maximum_volume = 0;
  double maximum_spill = 0;  ///< over which the planes are to fit
};

double net_head(const HydroPlant& plant, double volume, double turbined, double spilled);
double true_output(const HydroPlant& plant, double volume, double turbined, double spilled);

struct HeadFit {
  std::vector<TurbinePoint> turbine;
  std::vector<HeadPlane> planes;  ///< none if the head never changes
  /// The model's output less the true one, in MW, over all volumes, flows and spills.
  double most_over_mw = 0;
  double most_under_mw = 0;
  double mean_error_mw = 0;  ///< without regard to sign
  double top_mw = 0;         ///< the most true output
};

/// Planes of the concave envelope of the true output, scaled to its least squared error.
/// Throws InputError if the plant has no head.
HeadFit fit_head(const HydroPlant& plant);

}  // namespace penstock::model
