#include "io/pypsa/components.hpp"

#include <algorithm>

namespace penstock::io::pypsa {

using model::in_quotes;

Components::Components(const SavedNetwork& saved, std::string list, std::string label, int steps,
                       model::Faults& faults)
    : saved_(saved),
      list_(std::move(list)),
      label_(std::move(label)),
      steps_(steps),
      faults_(faults),
      names_(saved.names(list_)) {
  if (const Column periods = saved.column("snapshots", "period"); periods.size() > 0) {
    period_ = periods.number(0);
  }
  for (std::size_t row = 0; row < names_.size(); ++row) {
    if (!rows_.emplace(names_[row], row).second) {
      faults_.add("{} {} appears twice", label_, in_quotes(names_[row]));
    }
  }
}

std::vector<Component> Components::active() {
  std::vector<Component> found;
  for (std::size_t row = 0; row < names_.size(); ++row) {
    const Component one(*this, row);
    const double built = period_ ? one.number("build_year", 0) : 0;
    if (one.flag("active", true) &&
        (!period_ || (built <= *period_ && *period_ < built + one.number("lifetime", unlimited)))) {
      found.push_back(one);
    }
  }
  return found;
}

std::optional<Component> Components::find(const std::string& name) {
  const auto row = rows_.find(name);
  return row == rows_.end() ? std::nullopt : std::optional(Component(*this, row->second));
}

void Components::refuse_piecewise(std::initializer_list<const char*> attributes) {
  for (const char* attribute : attributes) {
    if (saved_.has_piecewise(list_, attribute)) {
      faults_.add("{}: {}: Penstock does not read piecewise attributes", label_, attribute);
    }
  }
}

const Column& Components::column(const std::string& attribute) {
  const auto [entry, is_new] = columns_.try_emplace(attribute);
  if (is_new) {
    Column read = saved_.column(list_, attribute);
    if (read.size() == names_.size()) {
      entry->second = std::move(read);
    } else if (read.size() > 0) {
      faults_.add("{}: {} has {} values for {} names", list_, attribute, read.size(),
                  names_.size());
    }
  }
  return entry->second;
}

const Frame& Components::frame(const std::string& attribute) {
  const auto [entry, is_new] = frames_.try_emplace(attribute);
  if (is_new) {
    entry->second = saved_.frame(list_, attribute);
    for (const auto& [name, values] : entry->second) {
      if (!rows_.contains(name)) {
        faults_.add("{}: {} has a series for {}, but no {} has that name", list_, attribute,
                    in_quotes(name), label_);
      }
    }
  }
  return entry->second;
}

const std::string& Component::name() const { return list_->names_[row_]; }

std::string Component::text(const std::string& attribute, const std::string& fallback) const {
  const Column& column = list_->column(attribute);
  const std::string found = column.size() == 0 ? "" : column.text(row_);
  return found.empty() ? fallback : found;
}

double Component::number(const std::string& attribute, double fallback) const {
  const Column& column = list_->column(attribute);
  const std::optional<double> value = column.size() == 0 ? unset : column.number(row_);
  if (!value) {
    fault(attribute, fmt::format("is {}, but must be a number", in_quotes(column.text(row_))));
  }
  return value && !std::isnan(*value) ? *value : fallback;
}

Series Component::series(const std::string& attribute, double fallback) const {
  const Frame& frame = list_->frame(attribute);
  const auto found = frame.find(name());
  if (found == frame.end()) {
    return number(attribute, fallback);
  }
  const Column& values = found->second;
  if (std::ssize(values) != list_->steps_) {
    fault(attribute, fmt::format("has {} values for {} snapshots", values.size(), list_->steps_));
    return fallback;
  }
  for (int step = 0; step < list_->steps_; ++step) {
    const std::optional<double> value = values.number(step);
    if (!value || (std::isnan(*value) && !std::isnan(fallback))) {
      fault(attribute, fmt::format("has no number in snapshot {}", step + 1));
      return fallback;
    }
  }
  return by_step(list_->steps_, [&](int step) { return values.number(step).value(); });
}

bool Component::has_series(const std::string& attribute) const {
  return list_->frame(attribute).contains(name());
}

bool Component::list_has_series(const std::string& attribute) const {
  return !list_->frame(attribute).empty();
}

double Component::steady(const std::string& attribute, double fallback) const {
  const Series values = series(attribute, fallback);
  if (!values.is_constant()) {
    refuse(attribute, "a change of this from snapshot to snapshot");
  }
  return values[0];
}

void Component::require_default(const std::string& attribute, double fallback,
                                std::string_view what) const {
  const Series values = series(attribute, fallback);
  if (!values.is_constant() || (values[0] != fallback && !std::isnan(values[0]))) {
    refuse(attribute, what);
  }
}

double Component::capacity(const std::string& attribute) const {
  require_default(attribute + "_extendable", 0, "the expansion of capacity; fix it first");
  const double nominal = number(attribute, 0);
  if (nominal < -solver_noise) {
    fault(attribute, fmt::format("is {}, but must not be negative", nominal));
  }
  return std::max(0.0, nominal);
}

void Component::fault(std::string_view attribute, std::string_view rule) const {
  list_->faults_.add("{} {}: {} {}", list_->label_, in_quotes(name()), attribute, rule);
}

void Component::refuse(std::string_view attribute, std::string_view what) const {
  list_->faults_.add("{} {}: {}: Penstock does not model {}", list_->label_, in_quotes(name()),
                     attribute, what);
}

}  // namespace penstock::io::pypsa
