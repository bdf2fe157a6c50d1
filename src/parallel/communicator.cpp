#include "parallel/communicator.hpp"

#include <algorithm>
#include <climits>
#include <cstdint>
#include <string>

#include "parallel/cores.hpp"
#include "parallel/meter.hpp"
#include "parallel/mpi_handle.hpp"
#include "penstock/error.hpp"

namespace penstock::parallel {
namespace {

/// Where each rank's bytes lie in one buffer, in the form that MPI's vector collectives take.
class GatherLayout {
 public:
  explicit GatherLayout(const std::vector<std::uint64_t>& sizes) {
    std::uint64_t total = 0;
    for (const std::uint64_t size : sizes) {
      if (total + size > INT_MAX) {
        throw SystemError("the ranks' messages exceed 2 GiB");
      }
      offsets_.push_back(static_cast<int>(total));
      counts_.push_back(static_cast<int>(size));
      total += size;
    }
    buffer_.resize(total);
  }

  std::byte* buffer() { return buffer_.data(); }
  std::size_t size() const { return buffer_.size(); }
  const int* counts() const { return counts_.data(); }
  const int* offsets() const { return offsets_.data(); }
  std::vector<Bytes> pieces() const {
    std::vector<Bytes> pieces;
    for (std::size_t rank = 0; rank < counts_.size(); ++rank) {
      const auto begin = buffer_.begin() + offsets_[rank];
      pieces.emplace_back(begin, begin + counts_[rank]);
    }
    return pieces;
  }

 private:
  std::vector<int> counts_;
  std::vector<int> offsets_;
  Bytes buffer_;
};

template <class Buffer>
void broadcast_from(int root, Buffer& buffer, MPI_Comm comm) {
  std::uint64_t size = buffer.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, root, comm);
  buffer.resize(size);
  constexpr std::uint64_t piece = std::uint64_t{1} << 30U;
  for (std::uint64_t at = 0; at < size; at += piece) {
    MPI_Bcast(buffer.data() + at, static_cast<int>(std::min(piece, size - at)), MPI_BYTE, root,
              comm);
  }
}

int count_cores_among(MPI_Comm comm) {
  MPI_Comm shared = MPI_COMM_NULL;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &shared);
  const Communicator::Handle machine(shared, 0);
  const std::vector<int> mine = allowed_cpus();
  int cpu_count = mine.back() + 1;
  MPI_Allreduce(MPI_IN_PLACE, &cpu_count, 1, MPI_INT, MPI_MAX, machine.comm);
  std::vector<int> users(cpu_count);
  for (const int cpu : mine) {
    users[cpu] = 1;
  }
  MPI_Allreduce(MPI_IN_PLACE, users.data(), cpu_count, MPI_INT, MPI_SUM, machine.comm);
  std::vector<int> sharers;
  for (const int cpu : mine) {
    sharers.push_back(users[cpu]);
  }
  int ranks = 1;
  MPI_Comm_size(machine.comm, &ranks);
  return cores_for_rank(sharers, ranks, cpu_allowance());
}

}  // namespace

Communicator::Handle::~Handle() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized == 0) {
    MPI_Comm_free(&comm);
  }
}

Communicator duplicate(MPI_Comm comm) {
  MPI_Comm copy = MPI_COMM_NULL;
  if (MPI_Comm_dup(comm, &copy) != MPI_SUCCESS) {
    throw SystemError("cannot duplicate the MPI communicator");
  }
  // The calls below do not check their return codes, whatever the caller's handler was.
  MPI_Comm_set_errhandler(copy, MPI_ERRORS_ARE_FATAL);
  return Communicator(std::make_shared<const Communicator::Handle>(copy, count_cores_among(copy)));
}

Communicator::Communicator(std::shared_ptr<const Handle> handle) : handle_(std::move(handle)) {
  MPI_Comm_rank(handle_->comm, &rank_);
  MPI_Comm_size(handle_->comm, &size_);
}

void Communicator::broadcast(Bytes& bytes) const {
  if (size_ > 1) {
    const Meter::Call call(*this);
    broadcast_from(0, bytes, handle_->comm);
    call.count(is_root() ? bytes.size() : 0, is_root() ? 0 : bytes.size());
  }
}

std::vector<Bytes> Communicator::gather(const Bytes& mine) const {
  if (size_ == 1) {
    return {mine};
  }
  const Meter::Call call(*this);
  const std::uint64_t size = mine.size();
  std::vector<std::uint64_t> sizes(is_root() ? size_ : 0);
  MPI_Gather(&size, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, 0, handle_->comm);
  GatherLayout layout(sizes);
  MPI_Gatherv(mine.data(), static_cast<int>(size), MPI_BYTE, layout.buffer(), layout.counts(),
              layout.offsets(), MPI_BYTE, 0, handle_->comm);
  call.count(is_root() ? 0 : size, is_root() ? layout.size() - size : 0);
  return layout.pieces();
}

std::vector<Bytes> Communicator::all_gather(const Bytes& mine) const {
  if (size_ == 1) {
    return {mine};
  }
  const Meter::Call call(*this);
  const std::uint64_t size = mine.size();
  std::vector<std::uint64_t> sizes(size_);
  MPI_Allgather(&size, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, handle_->comm);
  GatherLayout layout(sizes);
  MPI_Allgatherv(mine.data(), static_cast<int>(size), MPI_BYTE, layout.buffer(), layout.counts(),
                 layout.offsets(), MPI_BYTE, handle_->comm);
  call.count(size, layout.size() - size);
  return layout.pieces();
}

Bytes Communicator::scatter(const std::vector<Bytes>& parts) const {
  if (size_ == 1) {
    return parts.front();
  }
  const Meter::Call call(*this);
  std::vector<std::uint64_t> sizes(size_);
  std::ranges::transform(parts, sizes.begin(), &Bytes::size);
  MPI_Bcast(sizes.data(), size_, MPI_UINT64_T, 0, handle_->comm);
  if (std::ranges::max(sizes) > INT_MAX) {
    throw SystemError("a rank's share exceeds 2 GiB");
  }
  if (!is_root()) {
    Bytes mine(sizes[rank_]);
    MPI_Recv(mine.data(), static_cast<int>(mine.size()), MPI_BYTE, 0, 0, handle_->comm,
             MPI_STATUS_IGNORE);
    call.count(0, mine.size());
    return mine;
  }
  for (int rank = 1; rank < size_; ++rank) {
    MPI_Send(parts[rank].data(), static_cast<int>(sizes[rank]), MPI_BYTE, rank, 0, handle_->comm);
    call.count(sizes[rank], 0);
  }
  return parts.front();
}

void Communicator::add_up(std::vector<double>& values) const {
  if (size_ > 1 && !values.empty()) {
    const Meter::Call call(*this);
    const std::size_t bytes = values.size() * sizeof(double);
    call.count(is_root() ? 0 : bytes, is_root() ? bytes : 0);
    MPI_Reduce(is_root() ? MPI_IN_PLACE : values.data(), is_root() ? values.data() : nullptr,
               static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, 0, handle_->comm);
  }
}

Communicator Communicator::split(int colour) const {
  if (size_ == 1) {
    return *this;
  }
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(handle_->comm, colour, rank_, &part);
  return Communicator(std::make_shared<const Handle>(part, handle_->cores_per_rank));
}

int Communicator::cores_per_rank() const {
  if (handle_) {
    return handle_->cores_per_rank;
  }
  return cores_for_rank(std::vector<int>(allowed_cpus().size(), 1), 1, cpu_allowance());
}

void Communicator::together(const std::function<void()>& work) const {
  std::string message;
  int bad_input = 0;
  int first_failed = rank_;
  try {
    work();
    first_failed = size_;
  } catch (const InputError& error) {
    message = error.what();
    bad_input = 1;
  } catch (const std::bad_alloc&) {
    message = "out of memory";
  } catch (const std::exception& error) {
    message = error.what();
  } catch (...) {
    message = "an unknown error";
  }
  if (size_ > 1) {
    const Meter::Call call(*this);
    MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, handle_->comm);
  }
  if (first_failed == size_) {
    return;
  }
  if (size_ > 1) {
    MPI_Bcast(&bad_input, 1, MPI_INT, first_failed, handle_->comm);
    broadcast_from(first_failed, message, handle_->comm);
  }
  if (bad_input != 0) {
    throw InputError(message);
  }
  throw SystemError(message);
}

}  // namespace penstock::parallel
