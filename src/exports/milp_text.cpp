#include "exports/milp_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

namespace penstock::exports {
namespace {

using milp::Sense;

// Readers refuse long lines; 255 characters is the strictest limit.
constexpr int terms_per_line = 3;
constexpr std::size_t longest_title = 200;

struct NamedColumn : milp::Column {
  std::string name;
};

/// The model's columns, then one fixed at 1 for the constant cost, since solvers disagree on the
/// sign of an objective's offset.
std::vector<NamedColumn> named_columns(const milp::Model& model) {
  std::vector<NamedColumn> columns;
  columns.reserve(model.columns().size() + 1);
  for (const milp::Column& column : model.columns()) {
    columns.push_back({column, model.name(column.block, column.label)});
  }
  columns.push_back(
      {{.label = {}, .lower = 1, .upper = 1, .cost = model.constant_cost(), .start = 1},
       "constant"});
  return columns;
}

std::vector<std::string> row_names(const milp::Model& model) {
  std::vector<std::string> names;
  names.reserve(model.rows().size());
  for (const milp::Row& row : model.rows()) {
    names.push_back(model.name(row.block, row.label));
  }
  return names;
}

/// A user's name, cut at a whole character and unable to end the comment that holds it.
std::string one_line(std::string title) {
  std::size_t length = std::min(title.size(), longest_title);
  while (length > 0 && (static_cast<unsigned char>(title[length]) & 0xC0U) == 0x80U) {
    --length;
  }
  title.resize(length);
  std::replace_if(
      title.begin(), title.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
  return title;
}

std::string legend(const milp::Model& model, char comment) {
  std::string text = fmt::format("{} Unit commitment, written by Penstock\n", comment);
  std::set<std::string> listed;
  for (const milp::Block& block : model.blocks()) {
    if (listed.insert(block.id).second) {
      text += fmt::format("{} {} = \"{}\"\n", comment, block.id, one_line(block.title));
    }
  }
  return text;
}

void append_mps_columns(const milp::Model& model, const std::vector<NamedColumn>& columns,
                        const std::vector<std::string>& rows, std::string& text) {
  std::vector<std::vector<std::pair<std::size_t, double>>> entries(columns.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const milp::Term& term : model.rows()[i].terms) {
      entries[term.column].emplace_back(i, term.factor);
    }
  }
  const auto out = std::back_inserter(text);
  bool among_integers = false;  // the last column is continuous, and so closes the markers
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const NamedColumn& column = columns[j];
    if (column.integer != among_integers) {
      among_integers = column.integer;
      fmt::format_to(out, " marker{} 'MARKER' '{}'\n", j, among_integers ? "INTORG" : "INTEND");
    }
    if (column.cost != 0 || entries[j].empty()) {
      fmt::format_to(out, " {} cost {}\n", column.name, column.cost);
    }
    for (const auto& [row, factor] : entries[j]) {
      fmt::format_to(out, " {} {} {}\n", column.name, rows[row], factor);
    }
  }
}

void append_mps_bounds(const NamedColumn& column, std::string& text) {
  const auto out = std::back_inserter(text);
  if (column.lower == column.upper) {
    fmt::format_to(out, " FX bounds {} {}\n", column.name, column.lower);
    return;
  }
  if (!std::isfinite(column.lower)) {
    fmt::format_to(out, " {} bounds {}\n", std::isfinite(column.upper) ? "MI" : "FR", column.name);
  } else if (column.lower != 0) {
    fmt::format_to(out, " LO bounds {} {}\n", column.name, column.lower);
  }
  if (std::isfinite(column.upper)) {
    fmt::format_to(out, " UP bounds {} {}\n", column.name, column.upper);
  }
}

void append_lp_terms(const std::vector<milp::Term>& terms, const std::vector<NamedColumn>& columns,
                     std::string& text) {
  int count = 0;
  for (const milp::Term& term : terms) {
    const bool wrap = count > 0 && count % terms_per_line == 0;
    fmt::format_to(std::back_inserter(text), "{} {} {} {}", wrap ? "\n " : "",
                   term.factor < 0 ? '-' : '+', std::abs(term.factor), columns[term.column].name);
    ++count;
  }
}

const char* pick(Sense sense, const char* at_most, const char* equal, const char* at_least) {
  if (sense == Sense::equal) {
    return equal;
  }
  return sense == Sense::at_most ? at_most : at_least;
}

std::string start_lines(const milp::Model& model) {
  std::string text;
  for (const NamedColumn& column : named_columns(model)) {
    fmt::format_to(std::back_inserter(text), "{} {}\n", column.name, column.start);
  }
  return text;
}

}  // namespace

std::string mps_text(const milp::Model& model) {
  const std::vector<NamedColumn> columns = named_columns(model);
  const std::vector<std::string> rows = row_names(model);
  std::string text = legend(model, '*') + "NAME penstock\nROWS\n N cost\n";
  const auto out = std::back_inserter(text);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    fmt::format_to(out, " {} {}\n", pick(model.rows()[i].sense, "L", "E", "G"), rows[i]);
  }
  text += "COLUMNS\n";
  append_mps_columns(model, columns, rows, text);
  text += "RHS\n";
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (model.rows()[i].limit != 0) {
      fmt::format_to(out, " limits {} {}\n", rows[i], model.rows()[i].limit);
    }
  }
  text += "BOUNDS\n";
  for (const NamedColumn& column : columns) {
    append_mps_bounds(column, text);
  }
  text += "ENDATA\n";
  return text;
}

std::string lp_text(const milp::Model& model) {
  const std::vector<NamedColumn> columns = named_columns(model);
  std::string text = legend(model, '\\') + "Minimize\n cost:";
  const auto out = std::back_inserter(text);
  // Readers number the columns as they meet them, so even those without a cost are listed.
  std::vector<milp::Term> costs;
  costs.reserve(columns.size());
  for (const NamedColumn& column : columns) {
    costs.push_back({static_cast<int>(costs.size()), column.cost});
  }
  append_lp_terms(costs, columns, text);
  text += "\nSubject To\n";
  for (const milp::Row& row : model.rows()) {
    fmt::format_to(out, " {}:", model.name(row.block, row.label));
    append_lp_terms(row.terms, columns, text);
    fmt::format_to(out, " {} {}\n", pick(row.sense, "<=", "=", ">="), row.limit);
  }
  text += "Bounds\n";
  std::string integers;
  for (const NamedColumn& column : columns) {
    if (std::isfinite(column.upper)) {
      fmt::format_to(out, " {} <= {} <= {}\n", column.lower, column.name, column.upper);
    } else if (std::isfinite(column.lower)) {
      fmt::format_to(out, " {} >= {}\n", column.name, column.lower);
    } else {
      fmt::format_to(out, " {} free\n", column.name);
    }
    if (column.integer) {
      fmt::format_to(std::back_inserter(integers), " {}\n", column.name);
    }
  }
  fmt::format_to(out, "{}{}End\n", integers.empty() ? "" : "General\n", integers);
  return text;
}

std::string highs_start_text(const milp::Model& model) {
  return fmt::format(
      "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective {}\n# Columns {}\n{}",
      model.cost(model.start()), model.columns().size() + 1, start_lines(model));
}

std::string gurobi_start_text(const milp::Model& model) {
  return fmt::format("# Penstock's schedule, which costs {}\n{}", model.cost(model.start()),
                     start_lines(model));
}

}  // namespace penstock::exports
