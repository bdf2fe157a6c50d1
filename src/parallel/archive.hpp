#pragma once

// Messages between ranks of one program. Types that are not plain data list their fields in a
// member or free function `fields(archive, value)`, which serves for both directions.

#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "parallel/communicator.hpp"

namespace penstock::parallel {

template <bool Reading>
class Archive {
 public:
  static constexpr bool reading = Reading;

  Archive() = default;
  explicit Archive(std::span<const std::byte> source) : source_(source) {}

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }
  Bytes take() { return std::move(written_); }

 private:
  // Inlined, this makes GCC 12 warn of an overflow that cannot happen.
  [[gnu::noinline]] void copy(void* data, std::size_t size) {
    if (size == 0) {
      return;
    }
    if constexpr (Reading) {
      std::memcpy(data, source_.data(), size);
      source_ = source_.subspan(size);
    } else {
      written_.resize(written_.size() + size);
      std::memcpy(written_.data() + written_.size() - size, data, size);
    }
  }

  template <class Value>
  void transfer(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      copy(&value, sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      std::size_t size = value.size();
      transfer(size);
      if constexpr (Reading) {
        value.resize(size);
      }
      if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
        copy(value.data(), size * sizeof(typename Value::value_type));
      } else {
        for (auto& item : value) {
          transfer(item);
        }
      }
    } else if constexpr (requires { value.has_value(); }) {
      bool present = value.has_value();
      transfer(present);
      if (present) {
        transfer(value ? *value : value.emplace());
      }
    } else if constexpr (requires { value.fields(*this); }) {
      value.fields(*this);
    } else {
      fields(*this, value);
    }
  }

  std::span<const std::byte> source_;
  Bytes written_;
};

template <class... Values>
Bytes pack(const Values&... values) {
  Archive<false> archive;
  archive(const_cast<Values&>(values)...);  // writing changes nothing
  return archive.take();
}

template <class... Values>
void unpack(std::span<const std::byte> bytes, Values&... values) {
  Archive<true> archive(bytes);
  archive(values...);
}

}  // namespace penstock::parallel
