#pragma once

namespace penstock::resources {

struct System;

/// Also sets what the system knows of the future cost.
void add_basins(System& system);

}  // namespace penstock::resources
