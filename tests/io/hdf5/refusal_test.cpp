#include <doctest/doctest.h>
#include <hdf5.h>

#include "io/hdf5/case_file.hpp"
#include "io/hdf5/samples.hpp"
#include "support/files.hpp"

namespace penstock::io::hdf5 {
namespace {

/// A valid case, held in memory so that a test can spoil it.
struct SpoiledCase {
  SpoiledCase() { write_case(root, full_result().problem); }

  void remove(const char* path) const { REQUIRE(H5Ldelete(root.id(), path, H5P_DEFAULT) >= 0); }
  /// Puts an array in its place that has a shape, but no values.
  void declare(const char* path, std::vector<hsize_t> shape) const {
    remove(path);
    const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const Handle array(H5Dcreate2(root.id(), path, H5T_NATIVE_DOUBLE, space.id(), H5P_DEFAULT,
                                  H5P_DEFAULT, H5P_DEFAULT));
    REQUIRE(array.id() >= 0);
  }
  void expect(const std::string& text) const {
    const std::string message = refusal([&] { read_case(root); });
    INFO(message);
    CHECK(message.find(text) != std::string::npos);
  }

  File file = File::in_memory();
  const Group& root = file.root();
};

TEST_CASE_FIXTURE(SpoiledCase, "other formats and newer versions are refused by name") {
  root.set_integer("format_version", 4);
  expect("version 4 is newer");
  root.set_text("format", "penstock-study");
  expect("this is a penstock-study file");
  root.set_text("format", "climate");
  expect("another program");
  root.set_integer("format", 3);
  expect("another program");
}

TEST_CASE_FIXTURE(SpoiledCase, "a faulty array is named") {
  const Group thermal = root.group("thermal");
  SUBCASE("missing") {
    remove("thermal/ramp_up_limit");
    expect("/thermal/ramp_up_limit: is missing");
  }
  SUBCASE("of another length") {
    declare("demand", {4});
    expect("/demand: has shape (4), but (hour) is (3)");
  }
  SUBCASE("never written") {
    declare("demand", {3});
    expect("/demand: declares 3 values that the file does not hold");
  }
  SUBCASE("huge") {
    declare("thermal/power_output_maximum", {1U << 20U, 1U << 20U});
    expect("/thermal/power_output_maximum: has more than");
  }
  SUBCASE("too many hours") {
    declare("hour", {10'000'000});
    expect("/hour: must be a list of at most");
  }
  SUBCASE("of another type") {
    remove("thermal/ramp_up_limit");
    thermal.write("ramp_up_limit", std::vector<std::string>{"1", "2"}, {"unit"});
    expect("must hold numbers");
  }
  SUBCASE("fractional") {
    remove("thermal/unit_on_t0");
    thermal.write("unit_on_t0", std::vector{0.0, 1.5}, {"unit"});
    expect("whole numbers");
  }
  SUBCASE("with counts that overrun their list") {
    remove("thermal/startup_count");
    thermal.write("startup_count", std::vector{-1, 3}, {"unit"});
    expect("/thermal/startup_count: must be counts");
  }
  SUBCASE("a link to another file") {
    remove("demand");
    H5Lcreate_external("other.h5", "demand", root.id(), "demand", H5P_DEFAULT, H5P_DEFAULT);
    expect("/demand: is a link");
  }
}

TEST_CASE("a file that is cut off, or has a changed number, is refused") {
  const test::TempFolder folder;
  Case problem = generator::generate({.thermal_units = 3, .hours = 3000}).problem;
  problem.demand_mw[7] = 123.456789;
  problem.thermal[0].initial_mw = 9.87654321;
  write_case_file(folder / "whole.h5", problem);
  const std::string whole = test::file_bytes(folder / "whole.h5");
  const auto message_for = [&](const std::string& bytes) {
    return refusal([&] { read_case_file(folder.write("spoiled.h5", bytes)); });
  };
  REQUIRE(message_for(whole) == "accepted");
  const std::size_t seal = whole.rfind("\npenstock crc32");
  for (const std::size_t length : {std::size_t{8}, seal / 2, seal - 1}) {
    CHECK(message_for(whole.substr(0, length)).find("cut off") != std::string::npos);
  }
  for (const double value : {problem.demand_mw[7], problem.thermal[0].initial_mw}) {
    std::string changed = whole;
    changed.at(whole.find(std::string_view(reinterpret_cast<const char*>(&value), 8))) ^= 1;
    CHECK(message_for(changed).find("damaged") != std::string::npos);
    CHECK(message_for(changed.substr(0, seal)).find("damaged") != std::string::npos);
  }
  std::string renamed = whole;
  renamed.at(whole.find("steam_1")) = 'S';
  CHECK(message_for(renamed).find("damaged") != std::string::npos);
  CHECK(message_for("{}").find("not an HDF5 file") != std::string::npos);
}

}  // namespace
}  // namespace penstock::io::hdf5
