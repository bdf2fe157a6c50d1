#include "cli/study_output.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/progress.hpp"
#include "cli/terminal.hpp"
#include "study/run/rows.hpp"
#include "study/store/summary_table.hpp"

namespace penstock::cli {
namespace {

std::string signed_money(double value) {
  return (value > 0 ? "+" : "") + with_separators(value, 0);
}

void print_sensitivities(const study::Summary& summary) {
  std::vector<std::string> lines;
  for (const study::MemberRow& row : summary.members) {
    if (const auto& found = row.sensitivity) {
      lines.push_back(fmt::format("  {}: {}, proven within [{}, {}]{}", row.name,
                                  signed_money(found->change), signed_money(found->least),
                                  signed_money(found->most),
                                  found->is_proven() ? "" : ", which may be no effect"));
    }
  }
  if (!lines.empty()) {
    print_line("Change in cost against the base member, $:");
    print_line(listed(lines));
  }
}

void print_chains(const study::Summary& summary) {
  for (const study::ChainRow& row : summary.chains) {
    if (row.cost) {
      print_line(fmt::format("{}: {} hours stitched and audited, cost {}; no bound is proven",
                             row.name, row.hours.value_or(0), with_separators(*row.cost)));
    }
    if (!row.note.empty()) {
      log_note(fmt::format("{}: {}", row.name, row.note));
    }
  }
}

}  // namespace

std::vector<Option> study_output_options() {
  return {{.name = "output",
           .letter = 'o',
           .takes = Takes::path,
           .placeholder = "STUDY.h5",
           .help = "write the summary, and each member's case, schedule, prices and history"},
          {.name = "summary",
           .takes = Takes::path,
           .placeholder = "OUT.csv",
           .help = "write the summary as CSV too"}};
}

std::string describe_member(const study::MemberRow& row) {
  if (!row.cost) {
    return fmt::format("{}: {}: {}", row.name, row.status,
                       row.reason.substr(0, row.reason.find('\n')));
  }
  std::string text =
      fmt::format("{}: {}, cost {}, gap {}, {:.2f} s", row.name, row.status,
                  with_separators(*row.cost), gap_text(row.gap), row.seconds.value_or(0));
  for (const auto& [shortfall, noun] : {std::pair{&row.unserved, "unserved"},
                                        {&row.surplus, "surplus"},
                                        {&row.reserve_shortfall, "of reserve missing"},
                                        {&row.product_shortfall, "of products missing"},
                                        {&row.overload, "of overload"}}) {
    if (*shortfall && (*shortfall)->mwh > 0) {
      text += fmt::format(", {} MWh {}", with_separators((*shortfall)->mwh, 1), noun);
    }
  }
  return row.note.empty() ? text : text + "; " + row.note;
}

Exit conclude_study(const Arguments& arguments, const study::Summary& summary) {
  if (arguments.has("summary")) {
    study::write_summary_csv(arguments.text("summary"), summary);
  }
  std::vector<std::string> failures;
  std::size_t not_run = 0;
  for (const study::MemberRow& row : summary.members) {
    if (row.status == study::not_run_status) {
      ++not_run;
    } else if (!row.cost) {
      failures.push_back(describe_member(row));
    }
  }
  if (!arguments.has("quiet")) {
    print_sensitivities(summary);
    print_chains(summary);
    print_line(fmt::format("{}: {} of {} with a schedule", arguments.text("output"),
                           summary.members.size() - failures.size() - not_run,
                           counted(summary.members.size(), "member")));
  }
  for (const study::ChainRow& row : summary.chains) {
    if (!row.cost && not_run == 0) {
      failures.push_back(fmt::format("{}: {}: {}", row.name, row.status, row.reason));
    }
  }
  const auto has_rejected = [](const study::MemberRow& row) {
    return row.rejected_schedules > 0.0;
  };
  if (const auto count = std::ranges::count_if(summary.members, has_rejected); count > 0) {
    log_note(fmt::format(
        "in {}, the audit rejected schedules of the solver's own (see rejected_schedules). The "
        "results hold, but this is a fault in Penstock, so please report it",
        counted(count, "member")));
  }
  if (!failures.empty()) {
    log_error(listed(failures));
  }
  if (not_run > 0) {
    log_error(
        fmt::format("stopped with {} to run; go on with --resume", counted(not_run, "member")));
  }
  return failures.empty() && not_run == 0 ? Exit::success : Exit::no_schedule;
}

}  // namespace penstock::cli
