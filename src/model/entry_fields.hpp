#pragma once

// The fields of the entries of lists: points of curves, offers, terms and cuts.

#include "model/field.hpp"
#include "penstock/case.hpp"

namespace penstock::model {

template <>
struct Schema<CostPoint> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"mw", "MW", required}, &CostPoint::mw);
    visit({"cost", "$/h", required, any_sign}, &CostPoint::cost);
  }
};

template <>
struct Schema<StartupCost> : FieldMarks {
  static constexpr Duration<StartupCost> lag{&StartupCost::lag, &StartupCost::lag_fraction};
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"lag", "h", required}, lag);
    visit({"cost", "$", required}, &StartupCost::cost);
  }
};

template <>
struct Schema<Period> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"first", "", required}, &Period::first);
    visit({"last", "", required}, &Period::last);
  }
};

template <>
struct Schema<TurbinePoint> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"flow", "water/h", required}, &TurbinePoint::flow);
    visit({"mw", "MW", required}, &TurbinePoint::mw);
  }
};

template <>
struct Schema<HeadPlane> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"mw", "MW", required, any_sign}, &HeadPlane::mw);
    visit({"per_flow", "MW/(water/h)", required}, &HeadPlane::per_flow);
    visit({"per_volume", "MW/water", any_sign}, &HeadPlane::per_volume);
    visit({"per_spill", "MW/(water/h)", Range::not_positive}, &HeadPlane::per_spill);
  }
};

template <>
struct Schema<ReserveOffer> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"product", "", required}, &ReserveOffer::product);
    visit({"maximum", "MW", required}, &ReserveOffer::maximum_mw);
  }
};

template <>
struct Schema<ConstraintTerm> : FieldMarks {
  /// The rest of a term is, in JSON, the keys under which these stand.
  template <typename Visit>
  static void weights(Visit visit) {
    visit({"output", "", any_sign}, &ConstraintTerm::output);
    visit({"on", "", any_sign}, &ConstraintTerm::on);
    visit({"start", "", any_sign}, &ConstraintTerm::start);
  }
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"kind", "", required}, &ConstraintTerm::kind);
    visit({"resource", "", required}, &ConstraintTerm::resource);
    weights(visit);
  }
};

template <>
struct Schema<VolumeCost> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"reservoir", "", required}, &VolumeCost::reservoir);
    visit({"cost", "$/water", required, any_sign}, &VolumeCost::per_volume);
  }
};

template <>
struct Schema<FutureCut> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"cost", "$", required, any_sign}, &FutureCut::cost);
    visit({"per_volume", "", usual}, &FutureCut::terms);
  }
};

template <>
struct Schema<Variation> : FieldMarks {
  template <typename Visit>
  static void fields(Visit visit) {
    visit({"group"}, &Variation::group);
    visit({"name"}, &Variation::name);
    visit({"key", "", required}, &Variation::key);
    visit({"values", "", required, any_sign, own_length}, &Variation::values);
  }
};

}  // namespace penstock::model
