#pragma once

#include <memory>
#include <optional>
#include <string>

namespace penstock::io::xlsx {

/// A zip archive in memory.
class Archive {
 public:
  /// Throws InputError, naming `source`, if the bytes are none.
  Archive(std::string bytes, std::string source);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive();

  const std::string& source() const { return source_; }
  /// Nothing if it has no such member. Throws InputError if that is damaged or too large.
  std::optional<std::string> member(const std::string& name) const;

 private:
  struct Stream;
  std::unique_ptr<Stream> stream_;
  std::string source_;
  void* handle_ = nullptr;
};

}  // namespace penstock::io::xlsx
