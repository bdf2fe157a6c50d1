#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "io/csv/csv_table.hpp"
#include "io/csv/hourly_series.hpp"

namespace penstock::io::rts_gmlc {

/// The pointer file says HYDRO/ for the folder Hydro/, so letter case cannot count.
std::filesystem::path find_in_any_case(std::filesystem::path folder,
                                       const std::filesystem::path& relative);

/// The day-ahead series that timeseries_pointers.csv leads to. They are in MW as they stand.
class DayAheadSeries {
 public:
  explicit DayAheadSeries(std::filesystem::path folder);

  /// The sum over the objects of a category whose names pass `wanted`; empty if there are none.
  std::vector<double> sum(std::string_view category, std::string_view parameter,
                          const std::function<bool(std::string_view)>& wanted);
  std::vector<double> of(std::string_view category, std::string_view name,
                         std::string_view parameter);

  /// Refuses an empty series.
  std::vector<double> required(std::vector<double> series, const std::string& what) const;

  /// Of all the series read so far.
  std::string start() const;

 private:
  std::string_view cell(std::size_t row, std::string_view heading) const;
  const HourlySeries& file(std::string name, std::string_view object);
  const std::vector<double>& column(std::size_t row);

  std::filesystem::path folder_;
  CsvTable pointers_;
  std::map<std::string, HourlySeries> files_;
};

}  // namespace penstock::io::rts_gmlc
