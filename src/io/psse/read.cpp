#include "io/psse/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/psse/records.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io::psse {
namespace {

using grids::GridBuilder;

/// Fields go by their place in a record, from 0, and by the names of PSS/E's manual.
class RawReader {
 public:
  RawReader(std::string_view text, const std::string& source, const ReadOptions& options)
      : records_(text, source), builder_(source, options) {}

  grids::GridFile read() {
    read_header();
    read_section("bus", &RawReader::add_bus);
    if (builder_.grid.buses.empty()) {
      throw InputError(builder_.grid.source + ": has no bus in service");
    }
    read_section("load", &RawReader::add_load);
    read_section("fixed shunt", &RawReader::add_shunt);
    read_section("generator");
    read_section("branch", &RawReader::add_line);
    if (version_ >= 34) {
      read_section("switching device", &RawReader::add_switch);
    }
    read_section("transformer", &RawReader::add_transformer);
    is_past_transformers_ = true;
    read_section("area");
    read_section("two-terminal DC", &RawReader::add_dc_line);
    read_section("VSC DC", &RawReader::add_vsc_line);
    read_section("impedance correction");
    if (const auto first = records_.next_in("multi-terminal DC", false)) {
      builder_.add_unmodelled(first->line, "multi-terminal DC lines");
      read_section("multi-terminal DC");
    }
    for (const char* section : {"multi-section line", "zone", "inter-area transfer", "owner"}) {
      read_section(section);
    }
    read_section("FACTS device", &RawReader::add_facts_device);
    return builder_.finish();
  }

 private:
  double number(const Record& record, std::size_t index, std::string_view name,
                std::optional<double> fallback) {
    const std::string_view text = record.text(index);
    const auto value = text.empty() ? fallback : parse_number(text.substr(text[0] == '+' ? 1 : 0));
    if (!value) {
      builder_.faults.add("line {}: {} is {}, but must be a number", record.line, name,
                          text.empty() ? "missing" : model::in_quotes(text));
    }
    return value.value_or(1);
  }

  /// A minus sign marks the metered end.
  double bus(const Record& record, std::size_t index, std::string_view name) {
    return std::abs(number(record, index, name, std::nullopt));
  }

  void read_header() {
    const Record header = records_.continuation();
    const double is_change = number(header, 0, "IC", 0);
    base_mva_ = number(header, 1, "SBASE", 100);
    version_ = number(header, 2, "REV", 0);
    if (builder_.faults.empty() && (version_ < 33 || version_ > 35)) {
      builder_.faults.add(
          "line {}: is a PSS/E file of {}, but Penstock reads versions 33 to 35", header.line,
          version_ == 0 ? "no stated version" : fmt::format("version {}", version_));
    } else if (is_change != 0 || !(base_mva_ > 0)) {
      builder_.faults.add("line {}: IC must be 0, for a whole case, and SBASE above 0",
                          header.line);
    }
    builder_.faults.throw_if_any(builder_.grid.source);
    records_.next_line();  // two lines of title
    records_.next_line();
    // From version 34 on there may be a section of settings, which begin with words.
    Records ahead = records_;
    const auto first = ahead.next_in("bus");
    if (version_ >= 34 && (!first || !parse_number(first->fields[0]))) {
      read_section("system-wide");
    }
  }

  void read_section(std::string_view name, void (RawReader::*add)(const Record&) = nullptr) {
    // Some programs write nothing after the transformers.
    while (const auto record = records_.next_in(name, !is_past_transformers_)) {
      if (add != nullptr && !builder_.faults.is_full()) {
        (this->*add)(*record);
      }
    }
    builder_.faults.throw_if_any(builder_.grid.source);
  }

  void add_bus(const Record& record) {
    const double own = number(record, 0, "I", std::nullopt);
    builder_.add_bus(record.line, own, number(record, 3, "IDE", 1) != 4);
    kilovolts_[own] = number(record, 2, "BASKV", 0);
  }

  /// Its three parts, at nominal voltage, less any generation behind the meter.
  void add_load(const Record& record) {
    const bool generates = version_ >= 34 && number(record, 16, "DGENF", 0) != 0;
    const double mw = number(record, 5, "PL", 0) + number(record, 7, "IP", 0) +
                      number(record, 9, "YP", 0) - (generates ? number(record, 14, "DGENP", 0) : 0);
    builder_.add_load(record.line, bus(record, 0, "I"),
                      number(record, 2, "STATUS", 1) != 0 ? mw : 0);
  }

  void add_shunt(const Record& record) {
    builder_.add_load(record.line, bus(record, 0, "I"),
                      number(record, 2, "STATUS", 1) != 0 ? number(record, 3, "GL", 0) : 0);
  }

  static std::string_view circuit(const Record& record, std::size_t index) {
    return record.text(index).empty() ? "1" : record.text(index);
  }

  void set_ratings(const Record& record, std::size_t first, grids::Branch& branch) {
    branch.rate_a = number(record, first, "the first rating", 0);
    branch.rate_b = number(record, first + 1, "the second rating", 0);
    branch.rate_c = number(record, first + 2, "the third rating", 0);
  }

  void add_plain_branch(const Record& record, std::size_t reactance, std::size_t ratings,
                        std::size_t status) {
    const double from = bus(record, 0, "I");
    const double to = bus(record, 1, "J");
    grids::Branch branch{fmt::format("{}-{}-{}", GridBuilder::bus_name(from),
                                     GridBuilder::bus_name(to), circuit(record, 2)),
                         GridBuilder::bus_name(from), GridBuilder::bus_name(to),
                         number(record, reactance, "X", std::nullopt)};
    set_ratings(record, ratings, branch);
    if (builder_.has_bus(record.line, from) && builder_.has_bus(record.line, to) &&
        number(record, status, "the status", 1) != 0) {
      builder_.add_branch(record.line, branch, "branch " + branch.name);
    }
  }

  void add_line(const Record& record) {
    version_ >= 34 ? add_plain_branch(record, 4, 7, 23) : add_plain_branch(record, 4, 6, 13);
  }

  void add_switch(const Record& record) { add_plain_branch(record, 3, 4, 16); }

  /// Per unit on the system's base, between the pair of windings that comes `pair`th.
  double pair_reactance(const Record& head, const Record& impedances, std::size_t pair) {
    const double code = number(head, 5, "CZ", 1);
    const double own_base = number(impedances, 3 * pair + 2, "SBASE", base_mva_);
    double reactance = number(impedances, 3 * pair + 1, "X", std::nullopt);
    if (code == 3) {  // the load loss in watts, and the size of the impedance
      const double resistance = number(impedances, 3 * pair, "R", 0) / 1e6 / own_base;
      reactance = std::sqrt(reactance * reactance - resistance * resistance);
    }
    reactance *= code == 1 ? 1 : base_mva_ / own_base;
    if ((code != 1 && code != 2 && code != 3) || !std::isfinite(reactance)) {
      builder_.faults.add("line {}: with a CZ of {}, these impedances give no reactance",
                          impedances.line, code);
    }
    return reactance;
  }

  /// Per unit of the voltage of the winding's bus.
  double turns_ratio(const Record& head, const Record& winding, double own_bus) {
    const double code = number(head, 4, "CW", 1);
    const double bus_kv = kilovolts_[own_bus];
    const double nominal_kv = number(winding, 1, "NOMV", 0);
    const double ratio = code == 2 ? number(winding, 0, "WINDV", bus_kv) / bus_kv
                                   : number(winding, 0, "WINDV", 1) *
                                         (code == 3 && nominal_kv != 0 ? nominal_kv / bus_kv : 1);
    if ((code != 1 && code != 2 && code != 3) || !(ratio > 0 && std::isfinite(ratio))) {
      builder_.faults.add("line {}: with a CW of {}, WINDV and its bus's BASKV give no turns ratio",
                          winding.line, code);
    }
    return ratio;
  }

  void add_winding(const Record& winding, grids::Branch branch) {
    branch.shift_degrees = number(winding, 2, "ANG", 0);
    set_ratings(winding, 3, branch);
    builder_.add_branch(winding.line, branch, "transformer " + branch.name);
    if (number(winding, version_ >= 35 ? 23 : version_ >= 34 ? 22 : 13, "TAB", 0) != 0) {
      builder_.note_left_out(winding.line, "corrections of transformers' impedances");
    }
  }

  void add_transformer(const Record& head) {
    std::vector<double> ends{bus(head, 0, "I"), bus(head, 1, "J")};
    if (number(head, 2, "K", 0) != 0) {
      ends.push_back(bus(head, 2, "K"));
    }
    const Record impedances = records_.continuation();
    const double status = number(head, 11, "STAT", 1);
    constexpr std::array<double, 3> status_without{4, 2, 3};  // each winding
    std::vector<Record> windings;
    std::vector<bool> is_in_service;
    std::string name;
    for (std::size_t k = 0; k < ends.size(); ++k) {
      windings.push_back(records_.continuation());
      is_in_service.push_back(builder_.has_bus(head.line, ends[k]) && status != 0 &&
                              status != status_without.at(k));
      name += GridBuilder::bus_name(ends[k]) + '-';
    }
    name += circuit(head, 3);
    if (std::ranges::count(is_in_service, true) < 2) {
      return;
    }
    const auto ratio = [&](std::size_t k) { return turns_ratio(head, windings[k], ends[k]); };
    if (ends.size() == 2) {
      return add_winding(windings[0],
                         {name, GridBuilder::bus_name(ends[0]), GridBuilder::bus_name(ends[1]),
                          pair_reactance(head, impedances, 0) * ratio(0) * ratio(1)});
    }
    const std::array pairs{pair_reactance(head, impedances, 0), pair_reactance(head, impedances, 1),
                           pair_reactance(head, impedances, 2)};
    builder_.add_inner_bus(name);
    for (std::size_t k = 0; k < ends.size(); ++k) {
      // The leg of a star can come out as 0, though no pair of windings is without reactance.
      constexpr double least_leg = 1e-6;
      const double leg = (pairs.at(k) + pairs.at((k + 2) % 3) - pairs.at((k + 1) % 3)) / 2;
      if (is_in_service[k]) {
        add_winding(windings[k],
                    {fmt::format("{} winding {}", name, k + 1), GridBuilder::bus_name(ends[k]),
                     name, (std::abs(leg) < least_leg ? least_leg : leg) * ratio(k)});
      }
    }
  }

  void add_link(const Record& head, const Record& from, const Record& to, double most_mw,
                double reverse_mw) {
    const std::array ends{bus(from, 0, "the converter's bus"), bus(to, 0, "the converter's bus")};
    if (builder_.has_bus(from.line, ends[0]) && builder_.has_bus(to.line, ends[1]) &&
        number(head, 1, "MDC", 1) != 0) {
      builder_.grid.links.push_back({std::string(head.text(0)), GridBuilder::bus_name(ends[0]),
                                     GridBuilder::bus_name(ends[1]), most_mw, reverse_mw});
      builder_.note_left_out(head.line, "losses of DC lines");
    }
  }

  /// It has no rating, so its set point stands for one.
  void add_dc_line(const Record& head) {
    const Record rectifier = records_.continuation();
    const Record inverter = records_.continuation();
    const double mode = number(head, 1, "MDC", 0);
    const double set_point = std::abs(number(head, 3, "SETVL", 0));
    if (mode != 0) {
      add_link(head, rectifier, inverter,
               mode == 2 ? set_point * number(head, 4, "VSCHD", 0) / 1000 : set_point, 0);
    }
  }

  void add_vsc_line(const Record& head) {
    const std::array converters{records_.continuation(), records_.continuation()};
    double rating = unlimited;
    double set_point = 0;
    for (const Record& converter : converters) {
      const double type = number(converter, 1, "TYPE", std::nullopt);
      const double own = number(converter, 8, "SMAX", 0);
      if (type == 0) {
        return;
      }
      rating = own > 0 ? std::min(rating, own) : rating;
      set_point = type == 2 ? std::abs(number(converter, 3, "DCSET", 0)) : set_point;
    }
    const double most_mw = rating < unlimited ? rating : set_point;
    add_link(head, converters[0], converters[1], most_mw, most_mw);
  }

  void add_facts_device(const Record& record) {
    if (number(record, 2, "J", 0) != 0 && number(record, 3, "MODE", 1) != 0) {
      builder_.add_unmodelled(record.line, "FACTS devices in series");
    }
  }

  Records records_;
  GridBuilder builder_;
  double version_ = 0;
  double base_mva_ = 100;
  bool is_past_transformers_ = false;
  std::map<double, double> kilovolts_;  // by the bus's number
};

}  // namespace

bool is_raw(std::string_view text) {
  const auto header = Records(trim(text), "").next_line();
  const auto number = [&](std::size_t index) { return parse_number(header->text(index)); };
  return header && is_one_of(header->text(0), {"0", "1"}) && number(1) > 0 && number(2) >= 23 &&
         number(2) < 50 && header->fields.size() <= 6;
}

void refuse_as_case(std::string_view text, const std::filesystem::path& source) {
  if (is_raw(text) || (file_extension(source) == ".raw" && !trim(text).starts_with('{'))) {
    throw InputError(source.string() +
                     ": is a PSS/E grid, which has no costs; name it after --grid, beside a case "
                     "whose units have buses");
  }
}

grids::GridFile read_grid(std::string_view text, const std::string& source,
                          const ReadOptions& options) {
  return RawReader(text, source, options).read();
}

}  // namespace penstock::io::psse
