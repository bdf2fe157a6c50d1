#pragma once

// The types of lines and transformers that PyPSA knows by name, and leaves out of its files.

#include <optional>
#include <string_view>

namespace penstock::io::pypsa {

/// In ohms for each km.
struct LineType {
  double resistance = 0;
  double reactance = 0;
};

struct TransformerType {
  double rating_mva = 0;
  double short_circuit_percent = 0;
  double real_percent = 0;  ///< the real part of that
  double shift_degrees = 0;
  double tap_percent = 0;
  double neutral_tap = 0;
};

std::optional<LineType> standard_line_type(std::string_view name);
std::optional<TransformerType> standard_transformer_type(std::string_view name);

}  // namespace penstock::io::pypsa
