#pragma once

// HDF5 files as groups of named, dimensioned arrays, laid out so that netCDF readers open them.
// A failure to write is a SystemError; a failure to read is an InputError. Both name file and
// object. HDF5 is not thread-safe: call this from one thread at a time.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "penstock/schedule.hpp"

namespace penstock::io::hdf5 {

/// Owns one HDF5 identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(std::int64_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  std::int64_t id() const { return id_; }
  std::int64_t release() { return std::exchange(id_, -1); }

 private:
  std::int64_t id_ = -1;
};

/// Names of axes already written to the same group, slowest first.
using Axes = std::vector<std::string>;
using Shape = std::vector<std::size_t>;

/// Names of groups and arrays are the program's own words; users' names belong in text arrays.
class Group {
 public:
  Group(Handle handle, std::string file, std::string path);

  Group create_group(const std::string& name) const;
  Group group(const std::string& name) const;
  /// True for a group or an array.
  bool has(const std::string& name) const;
  /// Names of groups and arrays, sorted.
  std::vector<std::string> children() const;
  /// Copies a group that this class wrote, with all that it holds, to `name` in this group.
  void copy_group(const Group& source, const std::string& name) const;
  /// The same, but into this group itself.
  void copy_contents(const Group& source) const;

  void set_text(const std::string& attribute, const std::string& value) const;
  void set_number(const std::string& attribute, double value) const;
  /// Writes nothing for an absent value.
  void set_number(const std::string& attribute, const std::optional<double>& value) const;
  void set_integer(const std::string& attribute, std::int64_t value) const;
  bool has_attribute(const std::string& attribute) const;
  std::string text(const std::string& attribute) const;
  double number(const std::string& attribute) const;
  std::optional<double> optional_number(const std::string& attribute) const;
  std::int64_t integer(const std::string& attribute) const;

  /// An axis is a dimension scale: a dimension's name and its coordinates.
  void write_axis(const std::string& name, std::span<const std::string> labels) const;
  void write_axis(const std::string& name, std::span<const int> labels) const;
  /// An axis labelled 1 to `count`.
  void write_axis(const std::string& name, std::size_t count) const;

  /// Values are in row-major order and must fill the axes. NaN stands for "no value".
  void write(const std::string& name, std::span<const double> values, const Axes& axes,
             const std::string& units = {}) const;
  void write(const std::string& name, std::span<const int> values, const Axes& axes,
             const std::string& units = {}) const;
  void write(const std::string& name, std::span<const std::uint8_t> values, const Axes& axes) const;
  void write(const std::string& name, std::span<const std::string> values, const Axes& axes) const;
  void write(const std::string& name, const HourlyTable& rows, const Axes& axes,
             const std::string& units = {}) const;

  Shape shape(const std::string& name) const;
  bool holds_texts(const std::string& name) const;
  /// Empty if the array has none.
  std::string units(const std::string& name) const;
  /// Each reads a whole array, flat. Given `axes`, its shape must be theirs.
  std::vector<double> read_numbers(const std::string& name, const Axes& axes = {}) const;
  std::vector<int> read_integers(const std::string& name, const Axes& axes = {}) const;
  std::vector<std::string> read_texts(const std::string& name, const Axes& axes = {}) const;
  HourlyTable read_table(const std::string& name, const Axes& axes = {}) const;

  /// Throws an InputError that says "FILE: /GROUP/name: fault". `name` may be empty.
  [[noreturn]] void refuse(const std::string& name, const std::string& fault) const;
  const std::string& file_name() const { return file_; }
  const std::string& path() const { return path_; }
  std::int64_t id() const { return handle_.id(); }

 private:
  Handle handle_;
  std::string file_;
  std::string path_;
};

class File {
 public:
  /// Read-only.
  static File open(const std::filesystem::path& path);
  /// Held in memory until `save`, so that HDF5 itself never meets a full disk.
  static File in_memory();
  /// On disk, for a file too large for memory: give it an AtomicFile's temporary path, and
  /// `close` it before the commit.
  static File create(const std::filesystem::path& path);

  const Group& root() const { return root_; }
  /// Writes a file held in memory to `path`, atomically.
  void save(const std::filesystem::path& path) const;
  /// Reports a failure to write, which the destructor cannot. Destroy its groups first.
  void close();
  /// Of a file from `create`: drops what HDF5 has cached about it. Destroy its groups first.
  void reopen();

 private:
  File(Handle handle, const std::string& name);

  Handle handle_;
  Group root_;
  bool needs_seal_ = false;
};

/// Stamps a group with the attributes `format` and `format_version`.
void mark_format(const Group& group, const std::string& format, int version);
/// The attribute `format`, such as "penstock-result"; empty for another program's group.
std::string format_of(const Group& group);
/// Refuses a group of another format, or of a version after `newest_version`.
void require_format(const Group& group, const std::string& format, int newest_version);

/// For a program's start. HDF5's own clean-up at exit crashes after a file has failed to close.
void skip_cleanup_at_exit();

/// True if the file can be read and bears HDF5's signature.
bool is_hdf5_file(const std::filesystem::path& path);

/// The version of the HDF5 library in use.
std::string library_version();

}  // namespace penstock::io::hdf5
