#include "io/text/gzip.hpp"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <functional>
#include <memory>

#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

constexpr int gzip_window_bits = MAX_WBITS + 16;  // zlib's way to ask for the gzip wrapper
using ZlibBuffer = std::array<char, 1U << 16U>;
using ZlibGuard = std::unique_ptr<z_stream, int (*)(z_stream*)>;

/// One call of inflate or deflate, which moves `input` on and leaves its yield in `output`.
int zlib_step(int (*step)(z_stream*, int), z_stream& stream, std::string_view& input,
              ZlibBuffer& buffer, std::string_view& output) {
  const auto offered = std::min<std::size_t>(input.size(), 1U << 30U);
  stream.next_in = reinterpret_cast<const Bytef*>(input.data());
  stream.avail_in = static_cast<uInt>(offered);
  stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
  stream.avail_out = static_cast<uInt>(buffer.size());
  const int status = step(&stream, input.empty() && step == deflate ? Z_FINISH : Z_NO_FLUSH);
  input.remove_prefix(offered - stream.avail_in);
  output = {buffer.data(), buffer.size() - stream.avail_out};
  return status;
}

void inflate_members(std::string_view bytes, const std::string& source,
                     const std::function<void(std::string_view)>& take) {
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window_bits) != Z_OK) {
    throw SystemError("out of memory while unpacking " + source);
  }
  const ZlibGuard guard(&stream, inflateEnd);
  ZlibBuffer buffer;
  while (true) {
    std::string_view piece;
    const int status = zlib_step(inflate, stream, bytes, buffer, piece);
    take(piece);
    if (status == Z_STREAM_END) {
      if (bytes.find_first_not_of('\0') == std::string_view::npos) {
        return;
      }
      inflateReset(&stream);  // joined gzip files are one gzip file
    } else if (status != Z_OK) {
      throw InputError(fmt::format("{}: the gzip data are {}", source,
                                   status == Z_BUF_ERROR ? "cut off" : "damaged"));
    }
  }
}

}  // namespace

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(std::string_view bytes, const std::string& source) {
  // Measured first, so that refusing a file that unpacks too far takes no memory.
  std::size_t size = 0;
  inflate_members(bytes, source, [&](std::string_view piece) {
    size += piece.size();
    if (size > model::limits::file_bytes) {
      throw InputError(fmt::format("{}: unpacks to more than the limit of {} MiB", source,
                                   model::limits::file_bytes >> 20U));
    }
  });
  std::string unpacked;
  unpacked.reserve(size);
  inflate_members(bytes, source, [&](std::string_view piece) { unpacked += piece; });
  return unpacked;
}

std::string gzip(std::string_view bytes) {
  constexpr int memory_level = 8;  // zlib's default
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window_bits, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw SystemError("out of memory while packing");
  }
  const ZlibGuard guard(&stream, deflateEnd);
  ZlibBuffer buffer;
  std::string packed;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    std::string_view piece;
    status = zlib_step(deflate, stream, bytes, buffer, piece);
    if (status < 0) {
      throw SystemError("zlib failed to pack the data");
    }
    packed += piece;
  }
  return packed;
}

}  // namespace penstock::io
