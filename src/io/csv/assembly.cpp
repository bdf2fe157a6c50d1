#include "io/csv/assembly.hpp"

#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

std::string_view spoken_units(std::string_view wanted) {
  constexpr std::pair<std::string_view, std::string_view> spoken[] = {
      {"", "a plain number"}, {own_units, "an amount"},     {"1", "a share or a plain number"},
      {"water", "hm3"},       {"water/h", "m3/s"},          {"water/h/h", "m3/s/h"},
      {"$/water", "$/hm3"},   {"MW/(water/h)", "MW/(m3/s)"}};
  const auto* found =
      std::ranges::find(spoken, wanted, [](const auto& pair) { return pair.first; });
  return found == std::end(spoken) ? wanted : found->second;
}

}  // namespace

void Assembly::note(const std::string& sentence) {
  if (told_.insert(sentence).second) {
    options_.note(sentence);
  }
}

Conversion Assembly::convert_bare(std::string_view wanted, const std::string& column) {
  if (!has_metric_water || !is_one_of(wanted, {"water", "$/water"})) {
    return {};
  }
  note(fmt::format("{} has no unit, and is read in {}", column, spoken_units(wanted)));
  return convert(spoken_units(wanted), wanted, column);
}

Conversion Assembly::convert(std::string_view unit, std::string_view wanted,
                             const std::string& column, std::optional<double> step_hours) {
  if (unit.empty()) {
    return convert_bare(wanted, column);
  }
  const Measure given = parse_measure(unit).value_or(Measure());
  const bool is_energy_for_water = has_metric_water && given.powers[Measure::water] == 0 &&
                                   !given.is_share &&
                                   wanted.find("water") != std::string_view::npos;
  const auto found = wanted == own_units && !given.is_share ? Conversion{given.factor}
                                                            : conversion(given, wanted, step_hours);
  if (!found || is_energy_for_water) {
    throw InputError(
        fmt::format("is in {}, which cannot be turned into {}", unit, spoken_units(wanted)));
  }
  if (wanted == own_units && !found->factor.is_one()) {
    note(
        fmt::format("{}: {} is multiplied by {:g}, to MW, hours and tonnes; a constraint's numbers "
                    "without a unit are taken to be in those",
                    column, unit, found->factor(1)));
  }
  currency_ = currency_.empty() ? given.currency : currency_;
  if (!given.currency.empty() && given.currency != currency_) {
    note(fmt::format("{} is in {}, and another column in {}; money is not converted", column,
                     given.currency, currency_));
  }
  return *found;
}

std::string_view Assembly::bus_called(std::string_view text) const {
  const auto alias = buses.contains(text) ? bus_aliases.end() : bus_aliases.find(text);
  return alias == bus_aliases.end() || alias->second.empty() ? text : alias->second;
}

void Assembly::remember(const std::string& subject, std::string_view key, std::string place) {
  places_[{subject, std::string(key)}] = std::move(place);
}

void Assembly::refuse(const std::vector<std::string>& faults,
                      const std::string& other_place) const {
  std::string message;
  for (const std::string& fault : faults) {
    // A fault reads `thermal unit "A": KEY ...`, or `KEY ...` if it is of the case itself.
    const auto end = std::min(fault.find("\": "), fault.find("\", "));
    std::string subject = end == std::string::npos ? "" : fault.substr(0, end + 1);
    const auto rest = std::string_view(fault).substr(subject.empty() ? 0 : end + 3);
    auto place = places_.find({subject, std::string(rest.substr(0, rest.find_first_of(" ,:")))});
    place = place != places_.end() ? place : places_.find({subject, ""});
    message += fmt::format("{}{}: {}", message.empty() ? "" : "\n",
                           place != places_.end() ? place->second : other_place, fault);
  }
  if (!message.empty()) {
    throw InputError(message);
  }
}

}  // namespace penstock::io
