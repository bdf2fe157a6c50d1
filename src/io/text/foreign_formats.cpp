#include "io/text/foreign_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view as_grid =
    "export its grid as a MATPOWER .m or PSS/E .raw file for --grid, and its units as tables";
constexpr std::string_view as_tables = "export its data as CSV tables, or as an .xlsx workbook";
constexpr std::string_view as_network = "load it in PyPSA, and save it with export_to_netcdf";
constexpr std::string_view as_case = "Penstock solves cases of units and demand, not models";

struct Foreign {
  std::string_view sign;
  std::string_view name;
  std::string_view advice;
};

[[noreturn]] void refuse_as(const Foreign& format, const std::string& source) {
  throw InputError(fmt::format("{}: is {}, which Penstock does not read; {}", source, format.name,
                               format.advice));
}

void refuse_by_ending(const std::filesystem::path& source) {
  constexpr Foreign endings[] = {{".sav", "a saved case of PSS/E or PSLF", as_grid},
                                 {".dyr", "dynamics data of PSS/E", as_grid},
                                 {".epc", "a PSLF case", as_grid},
                                 {".pwb", "a PowerWorld case", as_grid},
                                 {".aux", "a PowerWorld auxiliary file", as_grid},
                                 {".pfd", "a PowerFactory project", as_grid},
                                 {".dgs", "a PowerFactory DGS export", as_grid},
                                 {".uct", "a UCTE-DEF grid", as_grid},
                                 {".cdf", "a grid in the IEEE Common Data Format", as_grid},
                                 {".pwf", "an ANAREDE case", as_grid},
                                 {".dss", "an OpenDSS script", as_grid},
                                 {".glm", "a GridLAB-D model", as_grid},
                                 {".gdx", "a GAMS data file", as_tables},
                                 {".gms", "a GAMS model", as_case},
                                 {".mod", "an AMPL model", as_case},
                                 {".mps", "a model in MPS format", as_case},
                                 {".lp", "a model in LP format", as_case},
                                 {".py", "a Python script", as_tables},
                                 {".jl", "a Julia script", as_tables},
                                 {".yaml", "YAML", "write the case as JSON"},
                                 {".yml", "YAML", "write the case as JSON"}};
  const std::string ending = file_extension(source);
  if (const auto* found = std::ranges::find(endings, ending, &Foreign::sign);
      found != std::end(endings)) {
    refuse_as(*found, source.string());
  }
}

}  // namespace

void refuse_foreign_bytes(std::string_view bytes, const std::string& source) {
  constexpr Foreign starts[] = {
      {"MATLAB 5.0 MAT-file", "a MATLAB .mat file", "save it as .m, with MATPOWER's savecase"},
      {"MATLAB 7.3 MAT-file", "a MATLAB .mat file", "save it as .m, with MATPOWER's savecase"},
      {"SQLite format 3\0"sv, "an SQLite database", as_tables},
      {"PAR1\x15", "a Parquet file", as_tables},
      {"ARROW1\0"sv, "an Arrow or Feather file", as_tables},
      {"\x80\x04\x95", "a Python pickle", as_tables},
      {"\x80\x05\x95", "a Python pickle", as_tables},
      {"CDF\x01", "netCDF of version 3", as_network},
      {"CDF\x02", "netCDF of version 3", as_network},
      {"%PDF-", "a PDF document", as_tables},
      {"\xD0\xCF\x11\xE0", "an .xls workbook, or one with a password", as_tables},
      {"\xFD\x37zXZ", "an xz archive", "unpack it"},
      {"\x28\xB5\x2F\xFD", "a zstd archive", "unpack it"},
      {"7z\xBC\xAF", "a 7z archive", "unpack it"},
      {"BZh91AY", "a bzip2 archive", "unpack it"},
      {"version https://git-lfs", "a pointer of Git LFS", "fetch the file with git lfs pull"}};
  for (const Foreign& format : starts) {
    if (bytes.starts_with(format.sign)) {
      refuse_as(format, source);
    }
  }
  if (bytes.starts_with("PK\x03\x04")) {
    throw InputError(
        source + ": is a zip archive, or a workbook where no table is wanted or that is not .xlsx");
  }
  if (bytes.find('\0') != std::string_view::npos) {
    refuse_by_ending(source);
  }
}

void refuse_foreign_text(std::string_view text, const std::filesystem::path& source) {
  constexpr std::size_t looked_at = 4000;
  const std::string_view head = trim(text).substr(0, looked_at);
  const auto refuse_any_of = [&](std::initializer_list<Foreign> formats) {
    for (const Foreign& format : formats) {
      if (head.find(format.sign) != std::string_view::npos) {
        refuse_as(format, source.string());
      }
    }
  };
  if (head.starts_with('{')) {
    return;
  }
  if (head.starts_with('<')) {
    refuse_any_of({{"MasterDataSet", "a PLEXOS model", as_tables},
                   {"iec.ch/TC57", "a CIM or CGMES model", as_grid},
                   {"iidm", "a PowSyBl network", as_grid},
                   {"<html", "a web page", "download the file itself"},
                   {"<?xml", "XML", as_tables}});
  }
  refuse_any_of({{"BUS DATA FOLLOWS", "a grid in the IEEE Common Data Format", as_grid},
                 {"\nROWS\n", "a model in MPS format", as_case},
                 {"\nSubject To\n", "a model in LP format", as_case},
                 {"\nparam ", "AMPL or Pyomo data", as_tables},
                 {"\nHorizonLen", "a unit commitment instance of OR-Library",
                  "use UnitCommitment.jl's copy of it"}});
  refuse_by_ending(source);
}

void refuse_foreign_keys(const std::function<bool(const char*)>& has, const std::string& source) {
  struct Keyed {
    std::array<const char*, 2> keys;
    std::string_view name;
    std::string_view advice;
  };
  constexpr Keyed formats[] = {
      {{"_class", "_object"}, "a pandapower network", as_grid},
      {{"per_unit", "branch"}, "a PowerModels.jl network", as_grid},
      {{"baseMVA", "branch"}, "a MATPOWER or PYPOWER case in another form than .m", as_grid},
      {{"elements", "system"}, "an Egret or Prescient model", as_tables},
      {{"data_format_version", "data"}, "a Sienna system", as_tables},
      {{"network", "time_series_input"}, "a case of the Grid Optimization Competition", as_tables},
      {{"general", "network"}, "a PSS/E .rawx file", "save it as .raw, for --grid"},
      {{"snapshots", "buses"}, "a PyPSA network in another form than netCDF or CSV", as_network},
      {{"cells", "nbformat"}, "a Jupyter notebook", as_tables}};
  for (const Keyed& format : formats) {
    if (std::ranges::all_of(format.keys, has)) {
      refuse_as({"", format.name, format.advice}, source);
    }
  }
}

}  // namespace penstock::io
