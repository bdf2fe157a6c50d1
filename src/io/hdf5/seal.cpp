#include "io/hdf5/seal.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "penstock/error.hpp"

namespace penstock::io::hdf5 {
namespace {

constexpr std::string_view seal_label = "\npenstock crc32 ";

uLong extend_crc(uLong crc, std::string_view bytes) {
  return crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string seal_line(uLong crc) { return fmt::format("{}{:08x}\n", seal_label, crc); }

std::string seal_of_first(std::streamoff bytes, std::istream& file) {
  std::string block(std::size_t{1} << 16U, '\0');
  uLong crc = 0;
  file.seekg(0);
  while (bytes > 0 && file.read(block.data(), std::min<std::streamoff>(bytes, std::ssize(block)))) {
    crc = extend_crc(crc, std::string_view(block).substr(0, file.gcount()));
    bytes -= file.gcount();
  }
  return seal_line(crc);
}

}  // namespace

std::string seal_of(std::string_view image) { return seal_line(extend_crc(0, image)); }

void seal_file(const std::filesystem::path& path) {
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary | std::ios::ate);
  const std::string seal = seal_of_first(file.tellg(), file);
  file.seekp(0, std::ios::end) << seal;
  file.close();
  if (!file) {
    throw SystemError(
        fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)));
  }
}

bool has_broken_seal(const std::filesystem::path& path) {
  std::string seal = seal_line(0);
  std::ifstream file(path, std::ios::binary);
  const std::streamoff sealed_bytes = file.seekg(-std::ssize(seal), std::ios::end).tellg();
  return file.read(seal.data(), std::ssize(seal)) && seal.starts_with(seal_label) &&
         seal != seal_of_first(sealed_bytes, file);
}

}  // namespace penstock::io::hdf5
