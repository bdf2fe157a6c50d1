#include "io/hdf5/columns.hpp"
#include "io/hdf5/result/result_layout.hpp"
#include "model/name_index.hpp"

namespace penstock::io::hdf5 {
namespace {

/// A binding limit as a file names it.
struct NamedLimit {
  std::string scenario;
  std::string line;
  std::string outage;
  int hour = 1;
  double flow_mw = 0;
  double price = 0;
};

template <class Columns>
void describe_limits(const Columns& columns, const Case& problem) {
  if (!problem.scenarios.empty()) {
    columns.field("scenario", &NamedLimit::scenario);
  }
  columns.field("line", &NamedLimit::line);
  columns.field("outage", &NamedLimit::outage);
  columns.field("hour", &NamedLimit::hour);
  columns.field("flow", &NamedLimit::flow_mw, "MW");
  columns.field("price", &NamedLimit::price, "$/MWh");
}

}  // namespace

void write_binding_limits(const Group& root, const Case& problem, const Result& result) {
  std::vector<NamedLimit> named;
  const auto add = [&](const std::string& scenario, const ShadowPrices& prices) {
    for (const BindingLimit& limit : prices.limits) {
      named.push_back({scenario, problem.lines.at(limit.line).name,
                       limit.outage < 0 ? "" : problem.lines.at(limit.outage).name, limit.step + 1,
                       limit.flow_mw, limit.price});
    }
  };
  add("", result.shadow_prices);
  for (std::size_t s = 0; s < result.scenarios.size(); ++s) {
    add(problem.scenarios.at(s).name, result.scenarios[s].shadow_prices);
  }
  if (!named.empty()) {
    const Group group = root.create_group("limit");
    group.write_axis("limit", named.size());
    describe_limits(ColumnWriter(group, named, "limit"), problem);
  }
}

void read_binding_limits(const Group& root, const Case& problem, Result& result) {
  if (!root.has("limit")) {
    return;
  }
  const Group group = root.group("limit");
  std::vector<NamedLimit> named(group.read_integers("limit", {"limit"}).size());
  describe_limits(ColumnReader(group, named, "limit"), problem);
  const model::NameIndex lines(problem.lines);
  const model::NameIndex scenarios(problem.scenarios);
  for (const NamedLimit& row : named) {
    const int line = lines.find(row.line);
    const int outage = lines.find(row.outage);
    const int scenario = scenarios.find(row.scenario);
    if (line < 0 || (outage < 0 && !row.outage.empty()) || row.hour < 1 ||
        row.hour > problem.hours || scenario >= std::ssize(result.scenarios) ||
        (scenario < 0 && !row.scenario.empty())) {
      group.refuse("limit", "must list lines, steps and scenarios of the case");
    }
    ShadowPrices& prices =
        scenario < 0 ? result.shadow_prices : result.scenarios[scenario].shadow_prices;
    prices.limits.push_back({line, outage, row.hour - 1, row.flow_mw, row.price});
  }
}

}  // namespace penstock::io::hdf5
