#include "study/plan/sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "io/csv/fleet.hpp"
#include "io/grid_options.hpp"
#include "io/json/case_json.hpp"
#include "io/text/text.hpp"
#include "study/plan/faults.hpp"
#include "study/run/collectives.hpp"
#include "study/store/fingerprint.hpp"

namespace penstock::study {
namespace {

std::vector<std::string> source_names(const std::vector<Source>& sources) {
  std::vector<std::string> names;
  std::vector<std::filesystem::path> folders;
  for (const Source& source : sources) {
    auto path = std::filesystem::absolute(source.path).lexically_normal();
    path = path.has_filename() ? path : path.parent_path();
    names.push_back(source.name.empty() ? io::file_stem(path) : source.name);
    folders.push_back(path.parent_path());
  }
  for (bool doubled = true; doubled;) {
    std::map<std::string, std::vector<std::size_t>> holders;
    for (std::size_t index = 0; index < names.size(); ++index) {
      holders[names[index]].push_back(index);
    }
    doubled = holders.size() < names.size();
    for (const auto& [name, same] : holders) {
      if (same.size() > 1 && folders[same[0]] == folders[same[1]]) {
        throw InputError(fmt::format("{} and {} would give two members the same name",
                                     sources[same[0]].path.string(),
                                     sources[same[1]].path.string()));
      }
      for (std::size_t at = 0; same.size() > 1 && at < same.size(); ++at) {
        names[same[at]] = folders[same[at]].filename().string() + "/" + name;
        folders[same[at]] = folders[same[at]].parent_path();
      }
    }
  }
  return names;
}

Case read_source(const Source& source, const io::ReadOptions& reading) {
  if (source.series.empty()) {
    return io::read_case(source.path, reading);
  }
  std::vector<io::HourlySeries> tables;
  for (const auto& path : source.series) {
    tables.push_back(io::read_hourly_series(path, source.series_options));
  }
  io::CaseDraft fleet = io::read_fleet(source.path, reading);
  const auto own_step = fleet.series_options.step_minutes;
  fleet.series_options = source.series_options;
  fleet.series_options.step_minutes = own_step ? own_step : source.series_options.step_minutes;
  for (const auto& [key, value] : reading.tables) {
    fleet.set(key, value);
  }
  return io::with_grid_options(io::with_series(std::move(fleet), tables, reading),
                               source.path.string(), reading);
}

/// Version 1.1 dropped these labels as it read, and its studies must still resume.
std::string digest_of(Case problem) {
  std::ranges::for_each(problem.renewables, [](RenewableUnit& unit) { unit.fuel.clear(); });
  std::ranges::for_each(problem.buses, [](Bus& bus) { bus.area.clear(); });
  return digest(io::case_to_json(problem));
}

void set_prices(const Plan& plan, Case& problem) {
  const auto set = [](std::optional<Series>& field, std::optional<double> price) {
    if (price) {
      field = Series(*price);
    }
  };
  set(problem.unserved_price, plan.unserved_price);
  set(problem.surplus_price, plan.surplus_price);
  set(problem.reserve_shortfall_price, plan.reserve_shortfall_price);
  for (ReserveProduct& product : problem.reserve_products) {
    set(product.shortfall_price, plan.product_shortfall_price);
  }
  for (Line& line : problem.lines) {
    set(line.overload_price, plan.overload_price);
  }
}

std::vector<Change> all_changes(const Plan& plan) {
  std::vector<Change> changes;
  for (const NamedChanges& scenario : plan.scenarios) {
    changes.insert(changes.end(), scenario.changes.begin(), scenario.changes.end());
  }
  for (const Parameter& variation : plan.variations) {
    auto& units = changes.emplace_back(variation.change).selection.units;
    for (const auto& outage : variation.outages) {
      units.insert(units.end(), outage.begin(), outage.end());
    }
  }
  for (const Noise& noise : plan.uncertainty ? plan.uncertainty->noises : std::vector<Noise>()) {
    changes.push_back(noise.change);
  }
  return changes;
}

bool chooses_outages(const Parameter& variation) {
  return variation.form == Parameter::Form::each_outage ||
         variation.form == Parameter::Form::outage_chance;
}

}  // namespace

Sources::Sources(const Plan& plan, io::ReadOptions reading, const parallel::Communicator& ranks)
    : plan_(plan), reading_(std::move(reading)), candidates_(plan.variations.size()) {
  if (!plan.contingencies.empty() && !reading_.all_outages && !reading_.no_outages &&
      !reading_.one_bus) {
    (plan.contingencies == "all" ? reading_.all_outages : reading_.no_outages) = true;
  }
  for (std::string& name : source_names(plan.sources)) {
    facts_.push_back({std::move(name), {}, {}, {}, 0});
  }
  const auto size = static_cast<std::size_t>(ranks.size());
  Texts mine;
  ranks.together([&] {
    std::vector<std::string> faults;
    for (std::size_t index = ranks.rank(); index < facts_.size(); index += size) {
      std::ranges::move(inspect(index, faults), std::back_inserter(mine));
    }
    refuse_faults(faults);
  });
  reading_.on_note = nullptr;  // each note has now been given once

  const std::vector<Texts> all = all_gather_texts(mine, ranks);
  std::vector<std::size_t> taken(size);
  for (std::size_t index = 0; index < facts_.size(); ++index) {
    const auto take = [&]() -> const std::string& {
      return all[index % size][taken[index % size]++];
    };
    SourceFacts& facts = facts_[index];
    facts = {facts.name, take(), take(), take(), std::stoi(take()), std::stod(take())};
    for (std::size_t which = 0; facts.fault.empty() && which < candidates_.size(); ++which) {
      Texts units(std::stoul(take()));
      std::ranges::generate(units, take);
      if (!candidates_[which].empty() && candidates_[which] != units) {
        throw InputError(fmt::format("{}: {} has other units to take out than the cases before it",
                                     plan.variations[which].change.place, facts.name));
      }
      candidates_[which] = std::move(units);
    }
  }
}

std::vector<std::string> Sources::inspect(std::size_t index, std::vector<std::string>& faults) {
  try {
    read(index);
  } catch (const InputError& error) {
    return {std::string(unreadable_digest), error.what(), "", "0", "60"};
  }
  for (const Change& change : all_changes(plan_)) {
    std::ranges::move(change_faults(loaded_, change), std::back_inserter(faults));
  }
  if (plan_.uncertainty && !loaded_.scenarios.empty()) {
    faults.push_back(
        fmt::format("{}: {} has scenarios of its own", plan_.uncertainty->place, loaded_.name));
  }
  Texts texts{digest_of(loaded_), "", loaded_.start, std::to_string(loaded_.hours),
              fmt::format("{}", loaded_.step_minutes)};
  for (const Parameter& variation : plan_.variations) {
    Texts units = chooses_outages(variation) ? selected_units(loaded_, variation.change) : Texts();
    texts.push_back(std::to_string(units.size()));
    std::ranges::move(units, std::back_inserter(texts));
  }
  return texts;
}

void Sources::read(std::size_t index) {
  loaded_index_.reset();
  loaded_ = read_source(plan_.sources[index], reading_);
  loaded_.name = facts_[index].name;
  set_prices(plan_, loaded_);
  loaded_index_ = index;
}

const Case& Sources::load(std::size_t index) {
  if (!facts_[index].fault.empty()) {
    throw InputError(facts_[index].fault);
  }
  if (loaded_index_ != index) {
    read(index);
    if (digest_of(loaded_) != facts_[index].digest) {
      loaded_index_.reset();
      throw InputError(
          fmt::format("{} changed while the study ran", plan_.sources[index].path.string()));
    }
  }
  return loaded_;
}

}  // namespace penstock::study
