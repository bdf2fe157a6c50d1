#pragma once

#include <string>

#include "study/run/member_file.hpp"

namespace penstock::study {

/// What a user can do about a chain's window that has no schedule.
std::string advice_on(const Solved& failed, bool is_first, bool is_out_of_time);

}  // namespace penstock::study
