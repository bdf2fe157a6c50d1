#include "io/case_file.hpp"

#include "io/csv/fleet.hpp"
#include "io/grid_options.hpp"
#include "io/hdf5/case_file.hpp"
#include "io/json/case_json.hpp"
#include "io/matpower/read.hpp"
#include "io/psse/read.hpp"
#include "io/pypsa/read.hpp"
#include "io/rts_gmlc/import.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "io/unit_commitment_jl/scenarios.hpp"
#include "io/xlsx/tables.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

Case case_from_text(std::string text, const std::filesystem::path& path,
                    const ReadOptions& options) {
  if (matpower::is_case(text)) {
    return with_tables(matpower::read_draft(text, path.string(), options), options);
  }
  psse::refuse_as_case(text, path);
  return case_from_json(std::move(text), path, options);
}

}  // namespace

Case read_case(const std::filesystem::path& path, const ReadOptions& options) {
  Case problem;
  const bool has_tables = !options.tables.empty();
  bool is_completed = false;
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  if (options.with_products && !is_folder) {
    throw InputError(path.string() + ": is no folder of RTS-GMLC, which --with-products is for");
  }
  if (!options.scenario_files.empty()) {
    problem = unit_commitment_jl::read_scenarios(path, options);
  } else if (const auto network = pypsa::open_network(path)) {
    problem = pypsa::read_network(*network, path.string(), options);
  } else if (is_folder) {
    problem = rts_gmlc::read_folder(path, options);
  } else if (hdf5::is_hdf5_file(path)) {
    problem = hdf5::read_case_file(path);
    model::validate(problem, path.string());
  } else if (has_tables || xlsx::is_workbook(path)) {
    problem = with_tables(read_fleet(path, options), options);
    is_completed = true;
  } else {
    problem = case_from_text(read_text(path), path, options);
  }
  if (has_tables && !is_completed) {
    problem = with_tables(
        {.problem = std::move(problem), .source = path.string(), .is_whole = true}, options);
  }
  if (problem.name.empty()) {
    problem.name = file_stem(path);
  }
  return with_grid_options(std::move(problem), path.string(), options);
}

void write_case(const std::filesystem::path& path, const Case& problem) {
  const auto ending = lower_case(path.extension().string());
  if (file_extension(path) == ".json") {
    write_text(path, case_to_json(problem));
  } else if (ending == ".h5" || ending == ".hdf5") {
    hdf5::write_case_file(path, problem);
  } else {
    throw InputError(path.string() +
                     ": the name of a case must end in .json, .json.gz, .h5 or .hdf5");
  }
}

}  // namespace penstock::io
