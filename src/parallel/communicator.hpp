#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace penstock::parallel {

using Bytes = std::vector<std::byte>;

/// A group of ranks. Every member function but `rank`, `size` and `is_root` is collective.
class Communicator {
 public:
  struct Handle;

  /// This process alone. It never calls MPI, which need not be initialised.
  Communicator() = default;
  explicit Communicator(std::shared_ptr<const Handle> handle);

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  /// Replaces `bytes` by root's.
  void broadcast(Bytes& bytes) const;
  /// Every rank's bytes in rank order on root; nothing elsewhere.
  std::vector<Bytes> gather(const Bytes& mine) const;
  /// Every rank's bytes in rank order, on every rank.
  std::vector<Bytes> all_gather(const Bytes& mine) const;
  /// Each rank's own part of root's `parts`, which has one for every rank.
  Bytes scatter(const std::vector<Bytes>& parts) const;
  /// Replaces root's values by their sums over all ranks, which are added in no fixed order.
  void add_up(std::vector<double>& values) const;
  /// The ranks that pass the same colour, in their present order.
  Communicator split(int colour) const;
  /// Threads that this rank can run without sharing a core with another rank of its machine.
  int cores_per_rank() const;
  /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the
  /// lowest such rank's message: InputError if it was one, else SystemError.
  void together(const std::function<void()>& work) const;

  /// Null for a process alone. Not collective; its type is in mpi_handle.hpp.
  const Handle* handle() const { return handle_.get(); }

 private:
  std::shared_ptr<const Handle> handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace penstock::parallel
