#include "parallel/crew.hpp"

#include <algorithm>
#include <exception>

#include "parallel/archive.hpp"
#include "parallel/stop.hpp"
#include "parallel/stopwatch.hpp"
#include "parallel/threads.hpp"
#include "penstock/error.hpp"

namespace penstock::parallel {
namespace {

constexpr int dismissal = -1;

}  // namespace

int Crew::enrol(Handler handler) {
  handlers_.push_back(std::move(handler));
  return static_cast<int>(handlers_.size()) - 1;
}

void Crew::run(const std::function<void()>& lead) {
  if (size() == 1) {
    lead();
    return;
  }
  std::exception_ptr failure;
  if (ranks_.is_root()) {
    try {
      lead();
    } catch (...) {
      failure = std::current_exception();
    }
    Bytes message = pack(dismissal, Bytes{});
    ranks_.broadcast(message);
  } else {
    for (;;) {
      Bytes message;
      Bytes payload;
      int request = dismissal;
      ranks_.broadcast(message);
      unpack(message, request, payload);
      if (request == dismissal) {
        break;
      }
      ranks_.gather(answer(request, payload));
    }
  }
  ranks_.together([&] {
    if (failure) {
      std::rethrow_exception(failure);
    }
  });
}

/// A failure travels as text in the answer, so that no rank misses the gather.
Bytes Crew::answer(int request, std::span<const std::byte> payload) {
  const Stopwatch watch;
  try {
    const Bytes reply = handlers_[request](payload);
    return pack(std::string(), watch.seconds(), reply);
  } catch (const Interrupted& interruption) {
    return pack(std::string(interruption.what()), 0.0, Bytes{});
  } catch (const std::bad_alloc&) {
    return pack("out of memory on rank " + std::to_string(rank()), 0.0, Bytes{});
  } catch (const std::exception& error) {
    return pack("rank " + std::to_string(rank()) + ": " + error.what(), 0.0, Bytes{});
  }
}

Crew::Answers Crew::ask(int request, const Bytes& payload) {
  const Stopwatch watch;
  Answers answers;
  if (size() == 1) {
    answers.by_rank.push_back(handlers_[request](payload));
    answers.seconds_by_rank.push_back(watch.seconds());
    return answers;
  }
  Bytes message = pack(request, payload);
  ranks_.broadcast(message);
  for (const Bytes& reply : ranks_.gather(answer(request, payload))) {
    if (!answers.by_rank.empty()) {
      answers.bytes_moved += std::ssize(message) + std::ssize(reply);
    }
    std::string failure;
    unpack(reply, failure, answers.seconds_by_rank.emplace_back(), answers.by_rank.emplace_back());
    if (failure == Interrupted().what()) {
      throw Interrupted();
    }
    if (!failure.empty()) {
      throw SystemError(failure);
    }
  }
  usage_.communication_seconds += watch.seconds() - answers.seconds_by_rank[0];
  return answers;
}

// A rank that fails says so in the next exchange, which the others are bound to reach: each handler
// ends with one. They then leave their handlers, and the failure travels in that rank's answer.
int Crew::enrol_in_step(std::function<void(std::span<const std::byte>)> handler) {
  return enrol([this, handler = std::move(handler)](std::span<const std::byte> request) {
    out_of_step_ = false;
    try {
      handler(request);
      share({});
    } catch (...) {
      if (!out_of_step_) {
        ranks_.all_gather({});
        throw;
      }
    }
    return Bytes();
  });
}

std::vector<Bytes> Crew::share(const Bytes& mine) {
  if (size() == 1) {
    return {mine};
  }
  const Stopwatch watch;
  std::vector<Bytes> parts = ranks_.all_gather(pack(mine));
  for (Bytes& part : parts) {
    if (part.empty()) {
      out_of_step_ = true;
      throw SystemError("another rank failed");
    }
    unpack(Bytes(part), part);
  }
  usage_.communication_seconds += watch.seconds();
  return parts;
}

bool Crew::any(bool holds) { return std::ranges::count(share(pack(holds)), pack(true)) > 0; }

void Crew::for_each(int items, const std::function<void(int, int)>& work, bool worth_threads) {
  const Stopwatch watch;
  const double waited = parallel::for_each(items, worth_threads ? useful_threads() : 1, work);
  if (waited > 2e-3 && waited > 0.5 * watch.seconds()) {
    alone_until_ = clock_.seconds() + std::min(10 * waited, 0.2);
  }
  usage_.shared_seconds += watch.seconds();
}

}  // namespace penstock::parallel
