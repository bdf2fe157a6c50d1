#pragma once

// What the commands that read a case and write files have in common.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "io/case_file.hpp"
#include "penstock/case.hpp"

namespace penstock::cli {

/// Appends the options that `load_case` heeds.
std::vector<Option> with_case_options(std::vector<Option> options);

/// Reads the case that the operand names, and prints the reader's notes.
Case load_case(const Arguments& arguments, const std::string& operand);

/// "168 hours, 70 thermal units, 7 hydro units"
std::string describe_case(const Case& problem);

/// The options of `load_case`.
io::ReadOptions read_options(const Arguments& arguments);

/// Throws InputError if both are names of one ordinary file.
void require_distinct(const std::filesystem::path& output, const std::filesystem::path& other);

/// Refuses, before any work, outputs that cannot be written or that would overwrite an input or
/// one another. Both lists hold names of options or operands, which need not have been given.
void check_outputs(const Arguments& arguments, const std::vector<std::string>& inputs,
                   const std::vector<std::string>& outputs);

/// For an output that is always written in the format of `ending`: refuses a name that ends like
/// another of Penstock's formats, since that file would mislead, or replace one of that kind.
void check_ending(const Arguments& arguments, const std::string& output, std::string_view ending);

}  // namespace penstock::cli
