#pragma once

// How the rows of a summary are filled in.

#include "study/run/member_file.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

inline constexpr const char* not_run_status = "not_run";
inline constexpr const char* bad_input_status = "bad_input";
inline constexpr const char* failed_status = "failed";

void record_result(MemberRow& row, const MemberRecord& record);
void record_result(ChainRow& row, const MemberRecord& stitched);

/// Compares each member with its base, where both are in the table and have cost and bound.
void add_sensitivities(Summary& summary);

}  // namespace penstock::study
