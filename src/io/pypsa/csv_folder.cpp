// A network from `export_to_csv_folder`: LIST.csv, and LIST-ATTRIBUTE.csv for what changes.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "io/csv/csv_records.hpp"
#include "io/pypsa/saved_network.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::io::pypsa {
namespace {

/// The first column labels the rows.
struct Sheet {
  Column labels;
  Frame columns;
};

/// PyPSA writes commas, but a spreadsheet may have saved the file again.
char separator_of(std::string_view text) {
  const std::string_view header = text.substr(0, text.find('\n'));
  const std::size_t other = header.find_first_of(";\t");
  return header.find(',') < other || other == std::string_view::npos ? ',' : header[other];
}

std::string letters_of(const std::string& heading) {
  std::string letters = lower_case(heading);
  std::erase_if(letters, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  return letters;
}

Sheet read_sheet(const std::filesystem::path& path) {
  const std::string text = read_text(path);
  CsvRecords records(text, separator_of(text));
  CsvRecord record;
  Sheet sheet;
  if (!records.next(record)) {
    throw InputError(path.string() + ": the file is empty");
  }
  std::vector<Column*> columns = {&sheet.labels};
  for (std::size_t k = 1; k < record.cells.size(); ++k) {
    const auto [entry, is_new] = sheet.columns.try_emplace(record.cells[k]);
    if (!is_new) {
      throw InputError(fmt::format("{}: the column {} appears twice", path.string(),
                                   model::in_quotes(record.cells[k])));
    }
    columns.push_back(&entry->second);
  }
  while (records.next(record)) {
    if (record.has_open_quote || record.cells.size() > columns.size() ||
        record.width < columns.size()) {
      throw InputError(fmt::format("{}: line {} has {} cells, but the first line has {}",
                                   path.string(), record.line, record.width, columns.size()));
    }
    record.cells.resize(columns.size());
    for (std::size_t k = 0; k < columns.size(); ++k) {
      columns[k]->texts.push_back(std::move(record.cells[k]));
    }
  }
  return sheet;
}

/// Dates such as 01/02/2030 are read in the order that all of them allow, and that leaves the
/// shorter span.
std::vector<double> minutes_of(const std::vector<std::string>& labels) {
  const auto read = [&](DateOrder order) {
    std::vector<double> minutes;
    for (const std::string& label : labels) {
      minutes.push_back(minute_of(label, order));
    }
    return minutes;
  };
  const auto path_length = [](const std::vector<double>& minutes) {
    double length = 0;
    for (std::size_t k = 1; k < minutes.size(); ++k) {
      length += std::abs(minutes[k] - minutes[k - 1]);
    }
    return length;
  };
  const std::vector<double> month_first = read(DateOrder::month_first);
  const std::vector<double> day_first = read(DateOrder::day_first);
  return path_length(day_first) < path_length(month_first) ? day_first : month_first;
}

class CsvNetwork final : public SavedNetwork {
 public:
  explicit CsvNetwork(std::filesystem::path folder) : folder_(std::move(folder)) {}

  bool has(const std::string& stem) const {
    std::error_code unknown;
    return std::filesystem::exists(file(stem), unknown);
  }

  std::string name() const override {
    const Column& names = sheet("network").labels;
    return names.size() == 0 ? "" : names.text(0);
  }

  std::string version() const override {
    const Column versions = column("network", "pypsa_version");
    return versions.size() == 0 ? "" : versions.text(0);
  }

  bool has_defaults_for_blanks() const override { return true; }

  std::vector<std::string> names(const std::string& list) const override {
    return sheet(list).labels.texts;
  }

  Column column(const std::string& list, const std::string& attribute) const override {
    const Frame& columns = sheet(list).columns;
    if (const auto found = columns.find(attribute); found != columns.end()) {
      return found->second;
    }
    // Unknown columns are the user's own, but a near miss would leave a default in silence.
    for (const auto& [heading, cells] : columns) {
      if (letters_of(heading) == letters_of(attribute)) {
        throw InputError(fmt::format("{}: the column {} must be spelt {}", file(list).string(),
                                     model::in_quotes(heading), attribute));
      }
    }
    return {};
  }

  Frame frame(const std::string& list, const std::string& attribute) const override {
    const std::string stem = list + '-' + attribute;
    if (!has(stem)) {
      return {};
    }
    Sheet series = read_sheet(file(stem));
    require_order_of_snapshots(stem, series.labels);
    return std::move(series.columns);
  }

  bool has_piecewise(const std::string& list, const std::string& attribute) const override {
    return has(list + '-' + attribute + "-pw");
  }

  bool has_scenarios() const override { return has("scenarios"); }

  std::vector<double> snapshot_minutes() const override {
    Column labels = column("snapshots", "timestep");
    labels = labels.size() > 0 ? labels : column("snapshots", "snapshot");
    labels = labels.size() > 0 ? labels : sheet("snapshots").labels;
    // Without the file, a network has the one snapshot "now".
    return has("snapshots") ? minutes_of(labels.texts) : minutes_of({""});
  }

 private:
  std::filesystem::path file(const std::string& stem) const { return folder_ / (stem + ".csv"); }

  const Sheet& sheet(const std::string& stem) const {
    const auto [entry, is_new] = sheets_.try_emplace(stem);
    if (is_new && has(stem)) {
      entry->second = read_sheet(file(stem));
    }
    return entry->second;
  }

  /// Rows are labelled by the snapshots' numbers or, in older files, by their times.
  void require_order_of_snapshots(const std::string& stem, const Column& labels) const {
    const std::vector<std::string>& numbers = sheet("snapshots").labels.texts;
    const std::vector<double> minutes = snapshot_minutes();
    for (std::size_t row = 0; row < std::min(labels.size(), numbers.size()); ++row) {
      const std::string& label = labels.texts[row];
      if (label != numbers[row] && labels.number(row) != static_cast<double>(row) &&
          minute_of(label, DateOrder::month_first) != minutes[row] &&
          minute_of(label, DateOrder::day_first) != minutes[row]) {
        throw InputError(fmt::format("{}: row {} is for {}, but the rows must follow snapshots.csv",
                                     file(stem).string(), row + 1, model::in_quotes(label)));
      }
    }
  }

  std::filesystem::path folder_;
  mutable std::map<std::string, Sheet> sheets_;
};

}  // namespace

std::unique_ptr<SavedNetwork> open_csv_folder(const std::filesystem::path& path) {
  auto network = std::make_unique<CsvNetwork>(path);
  return network->has("buses") && (network->has("network") || network->has("snapshots"))
             ? std::move(network)
             : nullptr;
}

}  // namespace penstock::io::pypsa
