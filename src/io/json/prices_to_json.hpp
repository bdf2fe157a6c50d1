#pragma once

#include "io/json/json_writer.hpp"
#include "penstock/result.hpp"

namespace penstock::io {

/// Each writes the member "prices" of the object that is open, unless there are none.
void write_prices(const Case& problem, const Result& result, JsonWriter& json);
void write_prices(const Case& problem, const ScenarioResult& result, JsonWriter& json);

}  // namespace penstock::io
