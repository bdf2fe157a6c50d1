#pragma once

// The tables of a network as PyPSA saves it, whether in netCDF or as a folder of CSV files.

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace penstock::io::pypsa {

/// One attribute of all components of a list. A file holds either texts or numbers.
struct Column {
  std::vector<std::string> texts;
  std::vector<double> numbers;

  std::size_t size() const { return texts.size() + numbers.size(); }
  std::string text(std::size_t row) const;
  /// NaN for a blank, 1 and 0 for True and False; nothing for any other word.
  std::optional<double> number(std::size_t row) const;
};

/// An attribute by snapshot, for those components, by name, in which it changes.
using Frame = std::map<std::string, Column>;

/// Lists and attributes go by PyPSA's names, such as "generators" and "p_nom". PyPSA leaves out
/// what has its default throughout, and so absent parts are empty.
class SavedNetwork {
 public:
  virtual ~SavedNetwork() = default;

  virtual std::string name() const = 0;
  /// Of the PyPSA that wrote it, such as "0.35.2"; empty if it does not say.
  virtual std::string version() const = 0;
  /// False where a blank text is kept as it is.
  virtual bool has_defaults_for_blanks() const = 0;
  virtual std::vector<std::string> names(const std::string& list) const = 0;
  virtual Column column(const std::string& list, const std::string& attribute) const = 0;
  virtual Frame frame(const std::string& list, const std::string& attribute) const = 0;
  virtual bool has_piecewise(const std::string& list, const std::string& attribute) const = 0;
  virtual bool has_scenarios() const = 0;
  /// For each snapshot its minute since 1970, or NaN if it is no time.
  virtual std::vector<double> snapshot_minutes() const = 0;
};

/// Each is null if the path holds something else.
std::unique_ptr<SavedNetwork> open_netcdf(const std::filesystem::path& path);
std::unique_ptr<SavedNetwork> open_csv_folder(const std::filesystem::path& path);

enum class DateOrder { month_first, day_first };

/// Minutes since 1970 of a date with or without a time of day, or NaN. `order` settles a date that
/// could be read either way.
double minute_of(const std::string& text, DateOrder order = DateOrder::month_first);

}  // namespace penstock::io::pypsa
