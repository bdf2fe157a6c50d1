#include "io/xlsx/archive.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <array>

#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io::xlsx {

/// The bytes behind minizip's calls on a file.
struct Archive::Stream {
  std::string bytes;
  ZPOS64_T at = 0;

  static Stream& of(voidpf opaque) { return *static_cast<Stream*>(opaque); }

  zlib_filefunc64_def calls() {
    zlib_filefunc64_def calls{};
    calls.opaque = this;
    calls.zopen64_file = [](voidpf self, const void*, int) { return self; };
    calls.zread_file = [](voidpf self, voidpf, void* buffer, uLong size) -> uLong {
      const std::size_t count = of(self).bytes.copy(static_cast<char*>(buffer), size, of(self).at);
      of(self).at += count;
      return count;
    };
    calls.ztell64_file = [](voidpf self, voidpf) { return of(self).at; };
    calls.zseek64_file = [](voidpf self, voidpf, ZPOS64_T offset, int origin) -> long {
      Stream& stream = of(self);
      offset += origin == ZLIB_FILEFUNC_SEEK_CUR   ? stream.at
                : origin == ZLIB_FILEFUNC_SEEK_END ? stream.bytes.size()
                                                   : 0;
      stream.at = std::min<ZPOS64_T>(offset, stream.bytes.size());
      return offset == stream.at ? 0 : -1;
    };
    calls.zclose_file = [](voidpf, voidpf) { return 0; };
    calls.zerror_file = [](voidpf, voidpf) { return 0; };
    return calls;
  }
};

Archive::Archive(std::string bytes, std::string source)
    : stream_(std::make_unique<Stream>(Stream{std::move(bytes)})), source_(std::move(source)) {
  zlib_filefunc64_def calls = stream_->calls();
  handle_ = unzOpen2_64("", &calls);
  if (handle_ == nullptr) {
    throw InputError(source_ + ": is a workbook or zip archive that is damaged or cut short");
  }
}

Archive::~Archive() { unzClose(handle_); }

std::optional<std::string> Archive::member(const std::string& name) const {
  constexpr int any_case = 2;
  if (unzLocateFile(handle_, name.c_str(), any_case) != UNZ_OK) {
    return std::nullopt;
  }
  std::string text;
  std::array<char, 1U << 16U> buffer;
  int count = unzOpenCurrentFile(handle_) == UNZ_OK ? 1 : -1;
  while (count > 0) {
    count = unzReadCurrentFile(handle_, buffer.data(), buffer.size());
    text.append(buffer.data(), std::max(0, count));
    if (text.size() > model::limits::file_bytes) {
      throw InputError(fmt::format("{}: {} unpacks to more than the limit of {} MiB", source_, name,
                                   model::limits::file_bytes >> 20U));
    }
  }
  if (count < 0 || unzCloseCurrentFile(handle_) != UNZ_OK) {
    throw InputError(fmt::format("{}: its part {} is damaged", source_, name));
  }
  return text;
}

}  // namespace penstock::io::xlsx
