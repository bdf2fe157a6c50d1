#include "study/store/fingerprint.hpp"

#include <fmt/format.h>
#include <zlib.h>

namespace penstock::study {

std::string digest(std::string_view bytes) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return fmt::format("#{:08x}{:08x}", crc32_z(0, data, bytes.size()),
                     adler32_z(1, data, bytes.size()));
}

std::vector<std::string> differences(const Fingerprint& earlier, const Fingerprint& now) {
  std::vector<std::string> phrases;
  for (const auto& [name, value] : earlier) {
    const auto found = now.find(name);
    if (found == now.end()) {
      phrases.push_back(fmt::format("{} is left out", name));
    } else if (found->second != value && name != version_input) {
      phrases.push_back(value.starts_with('#') && found->second.starts_with('#')
                            ? fmt::format("{} differs", name)
                            : fmt::format("{} is {} instead of {}", name, found->second,
                                          value.starts_with('#') ? "readable" : value));
    }
  }
  for (const auto& [name, value] : now) {
    if (!earlier.contains(name)) {
      phrases.push_back(fmt::format("{} is added", name));
    }
  }
  return phrases;
}

Fingerprint mended(Fingerprint earlier, const Fingerprint& now) {
  for (auto& [name, value] : earlier) {
    if (value == unreadable_digest && now.contains(name)) {
      value = now.at(name);
    }
  }
  return earlier;
}

void write_fingerprint(const io::hdf5::Group& group, const Fingerprint& fingerprint) {
  std::vector<std::string> names;
  std::vector<std::string> values;
  for (const auto& [name, value] : fingerprint) {
    names.push_back(name);
    values.push_back(value);
  }
  const io::hdf5::Group inputs = group.create_group("inputs");
  inputs.write_axis("input", names);
  inputs.write("value", values, {"input"});
}

Fingerprint read_fingerprint(const io::hdf5::Group& group) {
  const io::hdf5::Group inputs = group.group("inputs");
  const auto names = inputs.read_texts("input");
  const auto values = inputs.read_texts("value", {"input"});
  Fingerprint fingerprint;
  for (std::size_t index = 0; index < names.size(); ++index) {
    fingerprint[names[index]] = values[index];
  }
  return fingerprint;
}

}  // namespace penstock::study
