#include "io/hdf5/case_file.hpp"

#include "io/hdf5/records.hpp"
#include "io/hdf5/result_file.hpp"
#include "io/hdf5/scenario_group.hpp"
#include "io/text/foreign_formats.hpp"
#include "model/format_version.hpp"
#include "model/limits.hpp"
#include "model/names.hpp"

namespace penstock::io::hdf5 {
namespace {

/// One of the case's own fields: an attribute, an array or a group of the root.
struct RootField {
  const Group& group;
  std::string key;
  std::string units;

  void write(const std::string& text) const { group.set_text(key, text); }
  void read(std::string& text) const { text = group.text(key); }

  void write(Rules rules) const { group.set_text(key, std::string(model::name_of(rules))); }
  void read(Rules& rules) const { rules = parse_attribute(group, key, model::parse_rules); }

  /// The number of steps is the length of the axis `hour`.
  void write(int /*steps*/) const {}
  void read(int& steps) const {
    steps = static_cast<int>(axis_length(group, "hour", model::limits::hours));
  }

  void write(double number) const { group.set_number(key, number); }
  void read(double& number) const { number = group.optional_number(key).value_or(number); }

  void write(const std::vector<double>& values) const { group.write(key, values, {"hour"}, units); }
  void read(std::vector<double>& values) const { values = group.read_numbers(key, {"hour"}); }

  void write(const Series& series) const {
    group.write(key, series.values(), series.is_constant() ? Axes{} : Axes{"hour"}, units);
  }
  void read(Series& series) const {
    series = group.shape(key).empty() ? Series(group.read_numbers(key)[0])
                                      : Series(group.read_numbers(key, {"hour"}));
  }

  void write(const std::optional<Series>& series) const {
    if (series) {
      write(*series);
    }
  }
  void read(std::optional<Series>& series) const {
    if (group.has(key)) {
      read(series.emplace());
    }
  }

  void write(const std::vector<FutureCut>& cuts) const {
    const Group own = group.create_group(key);
    own.write_axis("cut", cuts.size());
    write_records(own, addresses_of(cuts), "cut");
  }
  void read(std::vector<FutureCut>& cuts) const {
    if (group.has(key)) {
      const Group own = group.group(key);
      cuts.resize(axis_length(own, "cut", model::limits::future_cuts));
      read_records(own, cuts, "cut");
    }
  }
};

template <class Part>
void write_parts(const Group& group, const Case& problem, const std::vector<Part>& parts) {
  if constexpr (std::is_same_v<Part, Scenario>) {
    write_scenarios(group, problem);
  } else {
    group.write_axis(axis_of<Part>(), unit_names(parts));
    write_hour_axis(group, problem);
    write_records(group, addresses_of(parts), axis_of<Part>());
  }
}

template <class Part>
void read_parts(const Group& group, Case& problem, std::vector<Part>& parts) {
  if constexpr (std::is_same_v<Part, Scenario>) {
    read_scenarios(group, problem);
  } else {
    const std::string axis = axis_of<Part>();
    require_hours(group, problem);
    parts.resize(axis_length(group, axis, model::limits::units));
    ColumnReader(group, parts, axis).field(axis, &Part::name);
    read_records(group, parts, axis);
  }
}

}  // namespace

void write_case(const Group& group, const Case& problem) {
  mark_format(group, case_format, model::format_version(problem));
  write_hour_axis(group, problem);
  model::Schema<Case>::fields([&](const model::Field& field, auto member) {
    if (field.first_version == 1 || problem.*member != Case().*member) {
      RootField{group, std::string(field.key), std::string(field.units)}.write(problem.*member);
    }
  });
  model::for_each_named_group(problem, [&]<class Part>(const std::vector<Part>& parts) {
    if (!parts.empty()) {
      write_parts(group.create_group(std::string(model::Schema<Part>::short_group)), problem,
                  parts);
    }
  });
}

Case read_case(const Group& group) {
  require_format(group, case_format, model::newest_format_version);
  Case problem;
  model::Schema<Case>::fields([&](const model::Field& field, auto member) {
    RootField{group, std::string(field.key), ""}.read(problem.*member);
  });
  model::for_each_named_group(problem, [&]<class Part>(std::vector<Part>& parts) {
    if (const std::string name(model::Schema<Part>::short_group); group.has(name)) {
      read_parts(group.group(name), problem, parts);
    }
  });
  return problem;
}

void write_case_file(const std::filesystem::path& path, const Case& problem) {
  const File file = File::in_memory();
  write_case(file.root(), problem);
  file.save(path);
}

Case read_case_file(const std::filesystem::path& path) {
  const File file = File::open(path);
  refuse_foreign_keys([&](const char* key) { return file.root().has(key); }, path.string());
  return format_of(file.root()) == result_format ? read_case_of_result(file.root())
                                                 : read_case(file.root());
}

}  // namespace penstock::io::hdf5
