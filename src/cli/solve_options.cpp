#include "cli/solve_options.hpp"

#include <fmt/format.h>

#include "model/names.hpp"

namespace penstock::cli {
namespace {

template <class Enum>
std::vector<std::string> choices_of(std::initializer_list<Enum> values) {
  std::vector<std::string> names;
  for (const Enum value : values) {
    names.emplace_back(model::name_of(value));
  }
  return names;
}

}  // namespace

std::vector<Option> with_solve_options(std::vector<Option> own) {
  const Options defaults;
  own.push_back(
      {.name = "method",
       .takes = Takes::text,
       .placeholder = "METHOD",
       .help = "auto is the best; the others are Methods 1 and 2 of Yan, Luh, Guan and "
               "Rogan (1992)",
       .fallback = std::string(model::name_of(defaults.method)),
       .choices = choices_of({Method::automatic, Method::subgradient, Method::hydro_first})});
  own.push_back({.name = "gap",
                 .takes = Takes::number,
                 .placeholder = "FRACTION",
                 .help = "stop once (cost - bound) / cost is proven this small; 0.001 is 0.1%",
                 .fallback = fmt::format("{}", defaults.gap),
                 .maximum = 1});
  own.push_back({.name = "absolute-gap",
                 .takes = Takes::number,
                 .placeholder = "DOLLARS",
                 .help = "also stop once cost - bound is proven this small",
                 .fallback = fmt::format("{}", defaults.absolute_gap)});
  own.push_back({.name = "time-limit",
                 .takes = Takes::number,
                 .placeholder = "SECONDS",
                 .help = "stop a solve after this long and keep its best schedule"});
  own.push_back({.name = "effort",
                 .takes = Takes::number,
                 .placeholder = "FACTOR",
                 .help = "scale the work spent where the gap cannot be proven",
                 .fallback = fmt::format("{}", defaults.effort),
                 .minimum = 0.01,
                 .maximum = 1e6});
  own.push_back({.name = "threads",
                 .takes = Takes::integer,
                 .placeholder = "N",
                 .help = "threads for each rank; 0 takes the cores that the rank has to itself",
                 .fallback = fmt::format("{}", defaults.threads),
                 .maximum = 1024});
  own.push_back({.name = "partition",
                 .takes = Takes::text,
                 .placeholder = "STRATEGY",
                 .help = "how subproblems are dealt to ranks; it never changes the result",
                 .fallback = std::string(model::name_of(defaults.partition)),
                 .choices = choices_of({Partition::work, Partition::block, Partition::cyclic})});
  return own;
}

Options read_solve_options(const Arguments& arguments) {
  Options options;
  options.method = model::parse_method(arguments.text("method"));
  options.gap = arguments.number("gap");
  options.absolute_gap = arguments.number("absolute-gap");
  if (arguments.has("time-limit")) {
    options.time_limit_seconds = arguments.number("time-limit");
  }
  options.effort = arguments.number("effort");
  options.threads = static_cast<int>(arguments.integer("threads"));
  options.partition = model::parse_partition(arguments.text("partition"));
  return options;
}

}  // namespace penstock::cli
