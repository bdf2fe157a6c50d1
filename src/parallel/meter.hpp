#pragma once

// Counts of what each rank does. They are in processor time, so they hold even where ranks share
// processors.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "parallel/communicator.hpp"

namespace penstock::parallel {

struct RankCounts {
  double work_seconds = 0;  ///< of all its threads, outside MPI
  std::int64_t collectives = 0;
  std::int64_t bytes_sent = 0;  ///< a broadcast counts once
  std::int64_t bytes_received = 0;
  std::int64_t peak_memory_bytes = 0;  ///< resident; 0 if the system does not say
};

struct Counts {
  std::vector<RankCounts> ranks;
  /// The work of the busiest rank from each collective to the next, added up: what the whole would
  /// take with a processor for each rank of one thread, and a network that takes no time.
  double critical_path_seconds = 0;
};

/// Counts from its construction to `finish`. A communicator has one meter at a time.
class Meter {
 public:
  explicit Meter(Communicator ranks);
  Meter(const Meter&) = delete;
  Meter& operator=(const Meter&) = delete;
  ~Meter();

  /// Collective; only root gets the counts.
  Counts finish();

  /// The span of one collective. Without a meter on the communicator it does nothing.
  class Call {
   public:
    explicit Call(const Communicator& ranks);
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call();

    void count(std::size_t bytes_sent, std::size_t bytes_received) const;

   private:
    Meter* meter_;
  };

 private:
  void end_stretch();
  void detach();

  Communicator ranks_;
  RankCounts counts_;
  std::vector<double> stretch_seconds_;  // between collectives
  double stretch_began_ = 0;
};

}  // namespace penstock::parallel
