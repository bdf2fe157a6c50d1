#include "io/text/measure.hpp"

#include <algorithm>
#include <map>

#include "io/text/words.hpp"

namespace penstock::io {
namespace {

constexpr std::size_t longest_measure = 40;

Measure simple_measure(Measure::Base base, double over = 1, double under = 1) {
  Measure measure{.factor = {over, under}};
  measure.powers[base] = 1;
  return measure;
}

Measure product_of(Measure left, const Measure& right, int sign = 1) {
  for (std::size_t base = 0; base < left.powers.size(); ++base) {
    left.powers[base] += sign * right.powers[base];
  }
  left.factor.over *= sign > 0 ? right.factor.over : right.factor.under;
  left.factor.under *= sign > 0 ? right.factor.under : right.factor.over;
  left.is_share = left.is_share || right.is_share;
  left.currency = left.currency.empty() ? right.currency : left.currency;
  return left;
}

using UnitWords = std::map<std::string, Measure, std::less<>>;

void add_money(UnitWords& known) {
  const std::pair<std::string, std::string> signs[] = {
      {"$", "$"},      {"usd", "$"},      {"us$", "$"},   {"\u20AC", "EUR"}, {"eur", "EUR"},
      {"euro", "EUR"}, {"\u00A3", "GBP"}, {"gbp", "GBP"}, {"r$", "BRL"},     {"brl", "BRL"},
      {"nok", "NOK"},  {"sek", "SEK"},    {"dkk", "DKK"}, {"chf", "CHF"},    {"cad", "$"},
      {"aud", "$"},    {"nzd", "$"},      {"inr", "INR"}, {"cny", "CNY"},    {"jpy", "JPY"}};
  for (const auto& [sign, currency] : signs) {
    for (const auto& [prefix, size] : {std::pair{"", 1.0}, {"k", 1e3}, {"m", 1e6}}) {
      (known[prefix + sign] = simple_measure(Measure::money, size)).currency = currency;
    }
  }
  known["ct"] = known["cent"] = known["cents"] = simple_measure(Measure::money, 1, 100);
}

UnitWords unit_words() {
  UnitWords known;
  const auto add = [&](std::initializer_list<std::string> words, const Measure& measure) {
    for (const auto& word : words) {
      known[word] = measure;
    }
  };
  const Measure hour = simple_measure(Measure::time);
  const Measure second = simple_measure(Measure::time, 1, 3600);
  add({"h", "hr", "hrs", "hour", "hours"}, hour);
  add({"min", "mins", "minute", "minutes"}, simple_measure(Measure::time, 1, 60));
  add({"s", "sec", "second", "seconds"}, second);
  add({"d", "day", "days"}, simple_measure(Measure::time, 24));
  add({"week", "weeks"}, simple_measure(Measure::time, 168));
  const std::pair<std::string, Factor> prefixes[] = {
      {"", {1, 1e6}}, {"k", {1, 1e3}}, {"m", {}}, {"g", {1e3}}, {"t", {1e6}}};
  for (const auto& [prefix, size] : prefixes) {
    const Measure watts = simple_measure(Measure::power, size.over, size.under);
    add({prefix + "w", prefix + "we", prefix + "wp", prefix + "wmed", prefix + "va"}, watts);
    add({prefix + "wh"}, product_of(watts, hour));
  }
  add({"gj"}, product_of(simple_measure(Measure::power, 10, 36), hour));
  add({"mmbtu"}, product_of(simple_measure(Measure::power, 1055.05585262, 3600), hour));
  const auto cubic_metres = [](double count) {
    return simple_measure(Measure::water, count, cubic_metres_in_water_unit);
  };
  constexpr double cubic_foot = 0.028316846592;
  constexpr double acre_foot = 43'560 * cubic_foot;
  add({"water"}, simple_measure(Measure::water));
  add({"m3"}, cubic_metres(1));
  add({"dam3"}, cubic_metres(1e3));
  add({"hm3", "mm3", "mcm"}, cubic_metres(1e6));  // Mm3 is the trade's million cubic metres
  add({"km3"}, cubic_metres(1e9));
  add({"af", "acreft"}, cubic_metres(acre_foot));
  add({"cumec", "cumecs", "cms", "m3s"}, product_of(cubic_metres(1), second, -1));
  add({"cfs"}, product_of(cubic_metres(cubic_foot), second, -1));
  add({"m", "masl"}, simple_measure(Measure::length));
  add({"ft"}, simple_measure(Measure::length, 0.3048));
  add({"ohm", "ohms", "\u03A9", "\u2126"}, simple_measure(Measure::impedance));
  add({"kv"}, simple_measure(Measure::voltage));
  add({"ka"}, simple_measure(Measure::current));
  add({"a"}, simple_measure(Measure::current, 1, 1e3));
  add({"t", "tonne", "tonnes", "tco2"}, simple_measure(Measure::mass));
  add({"kt", "ktco2"}, simple_measure(Measure::mass, 1e3));
  add({"mt", "mtco2"}, simple_measure(Measure::mass, 1e6));
  add({"kg", "kgco2"}, simple_measure(Measure::mass, 1, 1e3));
  add({"%", "pct", "percent"}, {.factor = {1, 100}, .is_share = true});
  add({"pu", "share", "fraction"}, {.is_share = true});
  add({"start", "stop"}, {});
  add_money(known);
  return known;
}

std::optional<Measure> measure_of_word(std::string_view word) {
  static const UnitWords known = unit_words();
  if (const auto found = known.find(word); found != known.end()) {
    return found->second;
  }
  const auto root = word.ends_with('2') ? known.find(word.substr(0, word.size() - 1)) : known.end();
  return root == known.end() ? std::nullopt : std::optional(product_of(root->second, root->second));
}

/// In lower case, with a space for every sign of multiplication.
std::string plain_measure(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> spellings[] = {
      {"\u00B3", "3"}, {"\u00B2", "2"},    {"^", ""},          {"\u00A0", " "},
      {"\u00B7", " "}, {"*", " "},         {"_", " "},         {"acre-ft", "af"},
      {"-", " "},      {".", ""},          {"per unit", "pu"}, {"per cent", "%"},
      {" per ", "/"},  {"m3/sec", "m3/s"}, {"/m3/s", "/cms"},  {"mw2h", "mw2 h"},
      {"[", "("},      {"]", ")"}};
  std::string plain = lower_case(trim(text));
  for (const auto& [from, to] : spellings) {
    for (auto at = plain.find(from); at != std::string::npos; at = plain.find(from, at)) {
      plain.replace(at, from.size(), to);
    }
  }
  return plain;
}

/// Reads up to a closing bracket or the end. All that follows a slash divides.
std::optional<Measure> take_measure(std::string_view& text) {
  Measure whole;
  int sign = 1;
  bool awaits_word = true;
  while (!text.empty() && text.front() != ')') {
    const char letter = text.front();
    if (letter == ' ' || (letter == '/' && !awaits_word)) {
      sign = letter == '/' ? -1 : sign;
      awaits_word = awaits_word || letter == '/';
      text.remove_prefix(1);
      continue;
    }
    const auto word =
        letter == '(' ? text.substr(0, 1) : text.substr(0, text.find_first_of(" /()"));
    text.remove_prefix(word.size());
    const auto part = letter == '(' ? take_measure(text) : measure_of_word(word);
    if (!part || (letter == '(' && text.empty())) {
      return std::nullopt;
    }
    text.remove_prefix(letter == '(' ? 1 : 0);
    whole = product_of(whole, *part, sign);
    awaits_word = false;
  }
  return awaits_word ? std::nullopt : std::optional(whole);
}

Measure::Powers powers_of(std::string_view units) {
  return parse_measure(units).value_or(Measure()).powers;
}

/// What people write for short, and always mean the same by: MW for MW/h, $ for $/MWh.
bool is_short_for(const Measure& given, std::string_view wanted) {
  constexpr std::pair<std::string_view, std::string_view> short_forms[] = {
      {"MW/h", "MW"},       {"MW", "MW/h"},         {"$/h", "$"},        {"$/MWh", "$"},
      {"$/MWh", "$/MW"},    {"$/MW2h", "$/MWh2"},   {"$/MW2h", "$/MW2"}, {"$/MW2h", "$"},
      {"$/MW2h", "$/MWh"},  {"water", "MWh"},       {"water/h", "MW"},   {"water/h", "MWh"},
      {"$/water", "$/MWh"}, {"water/h2", "water/h"}};
  return std::ranges::any_of(short_forms, [&](const auto& form) {
    return powers_of(form.first) == powers_of(wanted) && powers_of(form.second) == given.powers;
  });
}

}  // namespace

std::optional<Measure> parse_measure(std::string_view text) {
  if (text.size() > longest_measure) {
    return std::nullopt;
  }
  const std::string plain = plain_measure(text);
  std::string_view rest = plain;
  auto measure = take_measure(rest);
  return rest.empty() ? measure : std::nullopt;
}

std::optional<Conversion> conversion(const Measure& given, std::string_view wanted,
                                     std::optional<double> step_hours) {
  const Measure target = parse_measure(wanted).value_or(Measure());
  const Measure ratio = product_of(given, target, -1);
  const Measure::Powers none{};
  if (ratio.powers == none) {
    const bool fits = !wanted.empty() && (!given.is_share || target.powers == none);
    return fits ? std::optional(Conversion{ratio.factor}) : std::nullopt;
  }
  if (given.is_share) {
    const bool is_rate = target.powers == powers_of("MW/h") && given.powers == powers_of("%/h");
    return given.powers == none || is_rate
               ? std::optional(Conversion{given.factor, Conversion::Times::whole})
               : std::nullopt;
  }
  if (step_hours && target.powers[Measure::money] == 0) {
    const bool wants_rate = is_one_of(wanted, {"MW", "water/h"});
    if (wants_rate && ratio.powers == powers_of("h")) {
      return Conversion{{ratio.factor.over, ratio.factor.under * *step_hours}};
    }
    if (wanted == "MWh" && given.powers == powers_of("MW")) {
      return Conversion{{ratio.factor.over * *step_hours, ratio.factor.under}};
    }
  }
  if (is_short_for(given, wanted)) {
    return Conversion{given.factor};
  }
  if (is_one_of(wanted, {"$", "MWh"}) &&
      product_of(ratio, simple_measure(Measure::power)).powers == none) {
    return Conversion{ratio.factor, Conversion::Times::capacity};
  }
  return std::nullopt;
}

NameAndUnit split_brackets(std::string_view heading) {
  int depth = 0;
  for (auto at = heading.size(); at-- > 0;) {
    depth += heading[at] == ')' || heading[at] == ']' ? 1 : 0;
    if (depth == 0) {
      break;
    }
    if ((heading[at] == '(' || heading[at] == '[') && --depth == 0) {
      return {trim(heading.substr(0, at)), trim(heading.substr(at + 1, heading.size() - at - 2))};
    }
  }
  return {heading, {}};
}

std::vector<NameAndUnit> heading_readings(std::string_view heading) {
  std::vector<NameAndUnit> readings{{heading, {}}};
  if (const auto split = split_brackets(heading); parse_measure(split.unit)) {
    readings.push_back(split);
    return readings;
  }
  const auto first = heading.size() > longest_measure ? heading.size() - longest_measure : 1;
  for (auto at = heading.size(); at-- > first;) {
    const bool is_set_apart = std::string_view(" _,").find(heading[at - 1]) != std::string::npos;
    if ((is_set_apart || heading[at] == '%') && parse_measure(heading.substr(at))) {
      auto name = heading.substr(0, heading.find_last_not_of(" _,/", at - 1) + 1);
      readings.push_back({name, heading.substr(at)});
      if (name.ends_with(" in") || name.ends_with("_in")) {
        name.remove_suffix(3);
        readings.push_back({name, heading.substr(at)});
      }
    }
  }
  return readings;
}

std::string heading_key(std::string_view heading) {
  std::string key = folded(heading);
  std::ranges::copy_if(heading, std::back_inserter(key),
                       [](char letter) { return letter == '%' || letter == '$'; });
  return key;
}

NumberAndUnit split_number(std::string_view cell) {
  const auto first_digit = cell.find_first_of("0123456789");
  if (first_digit == std::string_view::npos) {
    return {cell, {}};
  }
  // A number goes on while another digit follows within one separator of thousands or exponent.
  auto end = first_digit;
  for (auto next = end; next != std::string_view::npos;
       next = cell.find_first_of("0123456789", end)) {
    if (!is_one_of(cell.substr(end, next - end),
                   {"", ".", ",", " ", "'", "\u00A0", "\u202F", "\u2019", "e", "E", "e-", "E-",
                    "e+", "E+", ".e", ".E"})) {
      break;
    }
    end = next + 1;
  }
  end += cell.substr(end).starts_with('.') ? 1 : 0;
  std::string unit(trim(cell.substr(end)));
  for (const std::string_view sign : {"R$", "$", "\u20AC", "\u00A3"}) {
    if (cell.substr(0, first_digit).find(sign) != std::string_view::npos) {
      unit = std::string(sign) + (unit.empty() ? "" : " ") + unit;
      break;
    }
  }
  return {cell.substr(0, end), unit};
}

}  // namespace penstock::io
