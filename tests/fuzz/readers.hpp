#pragma once

#include <cstddef>
#include <cstdint>

/// Gives the bytes to every text reader. Each must refuse them with an InputError or give a valid
/// result; anything else leaves as an exception. The name is libFuzzer's.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
