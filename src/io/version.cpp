#include "io/version.hpp"

std::string_view penstock::version() { return PENSTOCK_VERSION; }

std::string_view penstock::io::build_description() { return PENSTOCK_BUILD; }
