#include "parallel/meter.hpp"

#include <malloc.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <numeric>
#include <string>
#include <utility>

#include "parallel/archive.hpp"
#include "parallel/mpi_handle.hpp"

namespace penstock::parallel {
namespace {

double processor_seconds() {
  timespec used{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
  return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
}

/// Gives freed memory back, and has Linux forget the peak so far: see clear_refs in proc(5).
void restart_peak_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  std::ofstream("/proc/self/clear_refs") << 5;
}

std::int64_t peak_memory_bytes() {
  std::ifstream status("/proc/self/status");
  std::int64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") {
      status >> kibibytes;
    }
  }
  return kibibytes * 1024;
}

}  // namespace

Meter::Meter(Communicator ranks) : ranks_(std::move(ranks)) {
  if (ranks_.handle() != nullptr) {
    ranks_.handle()->meter = this;
  }
  restart_peak_memory();
  stretch_began_ = processor_seconds();
}

Meter::~Meter() { detach(); }

void Meter::detach() {
  if (ranks_.handle() != nullptr) {
    ranks_.handle()->meter = nullptr;
  }
}

void Meter::end_stretch() { stretch_seconds_.push_back(processor_seconds() - stretch_began_); }

Counts Meter::finish() {
  end_stretch();
  detach();
  counts_.work_seconds = std::accumulate(stretch_seconds_.begin(), stretch_seconds_.end(), 0.0);
  counts_.peak_memory_bytes = peak_memory_bytes();
  if (ranks_.size() > 1) {
    // Every rank has taken part in the same collectives, so the stretches line up.
    MPI_Allreduce(MPI_IN_PLACE, stretch_seconds_.data(), static_cast<int>(stretch_seconds_.size()),
                  MPI_DOUBLE, MPI_MAX, ranks_.handle()->comm);
  }
  Counts all{{}, std::accumulate(stretch_seconds_.begin(), stretch_seconds_.end(), 0.0)};
  for (const Bytes& bytes : ranks_.gather(pack(counts_))) {
    unpack(bytes, all.ranks.emplace_back());
  }
  return all;
}

Meter::Call::Call(const Communicator& ranks)
    : meter_(ranks.size() > 1 ? ranks.handle()->meter : nullptr) {
  if (meter_ != nullptr) {
    meter_->end_stretch();
    ++meter_->counts_.collectives;
  }
}

Meter::Call::~Call() {
  if (meter_ != nullptr) {
    meter_->stretch_began_ = processor_seconds();
  }
}

void Meter::Call::count(std::size_t bytes_sent, std::size_t bytes_received) const {
  if (meter_ != nullptr) {
    meter_->counts_.bytes_sent += static_cast<std::int64_t>(bytes_sent);
    meter_->counts_.bytes_received += static_cast<std::int64_t>(bytes_received);
  }
}

}  // namespace penstock::parallel
