#pragma once

namespace penstock::resources {

struct System;

void add_storage_units(System& system);

}  // namespace penstock::resources
