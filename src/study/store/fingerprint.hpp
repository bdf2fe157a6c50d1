#pragma once

// All that a study's results depend on, so that a resume or a merge can tell a change.

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/hdf5/group.hpp"

namespace penstock::study {

/// Such as "--gap" to "0.001", and "case 1 (week)" to a digest of its content.
using Fingerprint = std::map<std::string, std::string>;

/// It is stored but not compared: any version's results are audited, and say which made them.
inline constexpr const char* version_input = "Penstock's version";

/// In place of the digest of a case that could not be read.
inline constexpr std::string_view unreadable_digest = "unreadable";

/// Tells accidental changes, not forged ones.
std::string digest(std::string_view bytes);

/// A phrase for each difference.
std::vector<std::string> differences(const Fingerprint& earlier, const Fingerprint& now);

/// `earlier`, with the digests of `now` for the cases that it could not read: no result came from
/// those, so they may have been mended.
Fingerprint mended(Fingerprint earlier, const Fingerprint& now);

void write_fingerprint(const io::hdf5::Group& group, const Fingerprint& fingerprint);
Fingerprint read_fingerprint(const io::hdf5::Group& group);

}  // namespace penstock::study
