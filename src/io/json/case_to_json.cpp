#include "io/json/case_json.hpp"
#include "io/json/json_writer.hpp"
#include "model/fields.hpp"
#include "model/names.hpp"

namespace penstock::io {
namespace {

class CaseWriter {
 public:
  std::string write(const Case& problem) {
    json_.begin_object();
    json_.key("format_version").number(case_format_version);
    write_fields(problem);
    model::for_each_group(problem, [this](const auto& units) { this->write_group(units); });
    json_.end_object();
    return json_.finish();
  }

 private:
  template <typename Unit>
  void write_group(const std::vector<Unit>& units) {
    if (units.empty() && !std::is_same_v<Unit, ThermalUnit>) {
      return;
    }
    json_.key(model::Schema<Unit>::group).begin_object();
    for (const auto& unit : units) {
      json_.key(unit.name).begin_object();
      write_fields(unit);
      json_.end_object();
    }
    json_.end_object();
  }

  template <typename Part>
  void write_fields(const Part& part) {
    const Part defaults{};
    model::Schema<Part>::fields([&](const model::Field& field, auto member) {
      if (field.need != model::Need::optional || part.*member != defaults.*member) {
        json_.key(field.key);
        write_member(part, member, field);
      }
    });
  }

  template <typename Part, typename Value>
  void write_member(const Part& part, Value Part::*member, const model::Field& /*field*/) {
    put(part.*member);
  }

  /// pglib-uc's own flags are 0 or 1.
  void write_member(const ThermalUnit& unit, bool ThermalUnit::*member, const model::Field& field) {
    if (field.need == model::Need::optional) {
      json_.flag(unit.*member);
    } else {
      json_.number(unit.*member ? 1 : 0);
    }
  }

  void write_member(const HydroUnit& unit, std::vector<double> HydroUnit::*energy,
                    const model::Field& /*field*/) {
    if (unit.period_hours == 0 && (unit.*energy).size() == 1) {
      json_.number((unit.*energy).front());
    } else {
      json_.numbers(unit.*energy);
    }
  }

  void put(double number) { json_.number(number); }
  void put(const std::string& text) { json_.text(text); }
  void put(Rules rules) { json_.text(model::name_of(rules)); }
  void put(const CostPoint& point) { put_pair("mw", point.mw, "cost", point.cost); }
  void put(const StartupCost& step) { put_pair("lag", step.lag, "cost", step.cost); }
  void put(const TurbinePoint& point) { put_pair("flow", point.flow, "mw", point.mw); }
  void put(const Period& period) { json_.numbers(std::vector{period.first, period.last}); }

  void put(const Series& series) {
    if (series.is_constant()) {
      json_.number(series[0]);
    } else {
      json_.numbers(series.values());
    }
  }

  template <typename Value>
  void put(const std::optional<Value>& value) {
    put(value.value_or(Value{}));
  }

  template <typename Element>
  void put(const std::vector<Element>& elements) {
    json_.begin_list();
    for (const auto& element : elements) {
      put(element);
    }
    json_.end_list();
  }

  void put_pair(std::string_view x_key, double x, std::string_view y_key, double y) {
    json_.begin_object();
    json_.key(x_key).number(x);
    json_.key(y_key).number(y);
    json_.end_object();
  }

  JsonWriter json_;
};

}  // namespace

std::string case_to_json(const Case& problem) { return CaseWriter().write(problem); }

}  // namespace penstock::io
