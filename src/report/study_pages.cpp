#include "report/page_data.hpp"
#include "report/pages.hpp"

namespace penstock::report {
namespace {

void add_shortfall(PageData& data, const char* key, const std::optional<study::Shortfall>& use) {
  if (use) {
    data.object(key, [&] { data.number("mwh", use->mwh).text("hours", use->hours); });
  }
}

void add_totals(PageData& data, const study::Totals& totals) {
  data.number("starts", totals.starts).number("meanPrice", totals.mean_price);
  data.number("curtailed", totals.curtailed_mwh).number("futureCost", totals.future_cost);
  const auto add_named = [&](const auto& entry) {
    data.text("name", entry.first).number("value", entry.second);
  };
  data.list("energy", totals.energy_mwh, add_named);
  data.list("renewables", totals.renewable_mwh, add_named);
  data.list("constraints", totals.constraint_use, add_named);
}

void add_layout_counts(PageData& data, const study::LayoutCounts& layout) {
  data.text("partition", layout.partition).number("threads", layout.threads);
  data.list("ranks", layout.counts.ranks, [&](const parallel::RankCounts& rank) {
    data.number("work", rank.work_seconds).number("memory", rank.peak_memory_bytes);
    data.number("sent", rank.bytes_sent).number("received", rank.bytes_received);
  });
}

void add_member(PageData& data, const study::MemberRow& row) {
  data.text("name", row.name).text("source", row.source).text("start", row.start);
  data.text("scenario", row.scenario).text("base", row.base).text("chain", row.chain);
  data.text("status", row.status).text("reason", row.reason);
  data.number("hours", row.hours).number("cost", row.cost).number("bound", row.lower_bound);
  data.number("gap", row.gap).number("seconds", row.seconds);
  data.number("keptHours", row.kept_hours).number("keptCost", row.kept_cost);
  if (row.sensitivity) {
    data.object("sensitivity", [&] {
      data.number("change", row.sensitivity->change);
      data.number("least", row.sensitivity->least).number("most", row.sensitivity->most);
      data.number("proven", row.sensitivity->is_proven() ? 1 : 0);
    });
  }
  add_totals(data.text("note", row.note), row.totals);
  add_shortfall(data, "unserved", row.unserved);
  add_shortfall(data, "surplus", row.surplus);
  add_shortfall(data, "reserveShortfall", row.reserve_shortfall);
  add_shortfall(data, "productShortfall", row.product_shortfall);
  add_shortfall(data, "overload", row.overload);
}

}  // namespace

std::string study_page(const study::Summary& summary, const std::string& title) {
  PageData data(title);
  data.list("members", summary.members,
            [&](const study::MemberRow& row) { add_member(data, row); });
  data.list("chains", summary.chains, [&](const study::ChainRow& row) {
    data.text("name", row.name).text("start", row.start);
    data.text("status", row.status).text("reason", row.reason).text("note", row.note);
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
    data.number("scenarios", row.scenarios).number("buses", row.buses);
    data.number("ranks", timing.ranks).number("threads", timing.threads);
    data.number("speedUp", row.speed_up).number("efficiency", row.efficiency);
    data.number("imbalance", timing.load_imbalance).number("seconds", timing.total_seconds);
    data.number("subproblems", timing.subproblem_seconds);
    data.number("communication", timing.communication_seconds);
    data.number("multipliers", timing.multiplier_seconds);
    data.number("recovery", timing.recovery_seconds);
  });
  data.list("counts", table.counts,
            [&](const study::LayoutCounts& layout) { add_layout_counts(data, layout); });
  data.list("projections", table.projections, [&](const study::Projection& row) {
    data.number("ranks", row.ranks).number("seconds", row.seconds());
    data.number("efficiency", row.efficiency).number("measured", row.measured_seconds);
    data.number("fixed", row.fixed_seconds).number("shared", row.shared_seconds);
    data.number("network", row.network_seconds);
  });
  return data.finish({"scaling.js"});
}

}  // namespace penstock::report
