#include "report/page_data.hpp"
#include "report/pages.hpp"

namespace penstock::report {
namespace {

void add_shortfall(PageData& data, const char* key, const std::optional<study::Shortfall>& use) {
  if (use) {
    data.object(key, [&] { data.number("mwh", use->mwh).text("hours", use->hours); });
  }
}

void add_member(PageData& data, const study::MemberRow& row) {
  data.text("name", row.name).text("source", row.source).text("start", row.start);
  data.text("scenario", row.scenario).text("base", row.base).text("chain", row.chain);
  data.text("status", row.status).text("reason", row.reason);
  data.number("hours", row.hours).number("cost", row.cost).number("bound", row.lower_bound);
  data.number("gap", row.gap).number("seconds", row.seconds);
  if (row.sensitivity) {
    data.object("sensitivity", [&] {
      data.number("change", row.sensitivity->change);
      data.number("least", row.sensitivity->least).number("most", row.sensitivity->most);
      data.number("proven", row.sensitivity->is_proven() ? 1 : 0);
    });
  }
  add_shortfall(data, "unserved", row.unserved);
  add_shortfall(data, "surplus", row.surplus);
  add_shortfall(data, "reserveShortfall", row.reserve_shortfall);
}

}  // namespace

std::string study_page(const study::Summary& summary, const std::string& title) {
  PageData data(title);
  data.list("members", summary.members,
            [&](const study::MemberRow& row) { add_member(data, row); });
  data.list("chains", summary.chains, [&](const study::ChainRow& row) {
    data.text("name", row.name).text("start", row.start);
    data.text("status", row.status).text("reason", row.reason);
    data.number("hours", row.hours).number("cost", row.cost);
  });
  return data.finish({"study.js"});
}

std::string scaling_page(const study::ScalingTable& table) {
  PageData data(table.case_name);
  data.text("kind", table.weak ? "Weak" : "Strong").number("repeats", table.repeats);
  data.list("rows", table.rows, [&](const study::ScalingRow& row) {
    const Timing& timing = row.timing;
    data.text("partition", row.partition).number("units", row.thermal_units);
    data.number("ranks", timing.ranks).number("threads", timing.threads);
    data.number("speedUp", row.speed_up).number("efficiency", row.efficiency);
    data.number("imbalance", timing.load_imbalance).number("seconds", timing.total_seconds);
    data.number("subproblems", timing.subproblem_seconds);
    data.number("communication", timing.communication_seconds);
    data.number("multipliers", timing.multiplier_seconds);
    data.number("recovery", timing.recovery_seconds);
  });
  return data.finish({"scaling.js"});
}

}  // namespace penstock::report
