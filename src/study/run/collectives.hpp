#pragma once

// What the ranks of a study do together. Every function is collective.

#include <functional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"

namespace penstock::study {

using Texts = std::vector<std::string>;

/// Root's `answer`, on every rank.
bool root_says(bool answer, const parallel::Communicator& ranks);

/// Root alone does the work. If that throws, every rank throws.
void on_root(const parallel::Communicator& ranks, const std::function<void()>& work);

/// Every rank does its `work`, and then sleeps until all have. If any throws, every rank throws.
void run_while_others_sleep(const parallel::Communicator& ranks, const std::function<void()>& work);

/// Root's texts, on every rank.
Texts broadcast_texts(const Texts& texts, const parallel::Communicator& ranks);

/// Every rank's texts in rank order, on every rank.
std::vector<Texts> all_gather_texts(const Texts& mine, const parallel::Communicator& ranks);

}  // namespace penstock::study
