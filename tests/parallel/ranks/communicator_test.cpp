// The skipped cases are the ranks' side: the other cases start this program again under mpirun.

#include "parallel/communicator.hpp"

#include <doctest/doctest.h>
#include <mpi.h>

#include <iostream>

#include "parallel/cores.hpp"
#include "parallel/job.hpp"
#include "penstock/error.hpp"
#include "support/process.hpp"

namespace penstock::parallel {
namespace {

/// Rank 0 has none, and the others more than fit in one of MPI's eager messages.
Bytes bytes_of_rank(int rank) {
  Bytes bytes(rank * 300'000, static_cast<std::byte>(rank));
  return bytes;
}

void check_exchanges(const Communicator& ranks) {
  std::vector<Bytes> all;
  for (int rank = 0; rank < ranks.size(); ++rank) {
    all.push_back(bytes_of_rank(rank));
  }
  Bytes shared = bytes_of_rank(ranks.rank() + 5);
  ranks.broadcast(shared);
  CHECK(shared == bytes_of_rank(5));
  CHECK(ranks.all_gather(all[ranks.rank()]) == all);
  CHECK(ranks.gather(all[ranks.rank()]) == (ranks.is_root() ? all : std::vector<Bytes>()));
}

void check_shared_errors(const Communicator& ranks) {
  const int last = ranks.size() - 1;
  const auto last_refuses = [&] {
    if (ranks.rank() == last) {
      throw InputError("refused");
    }
  };
  CHECK_THROWS_WITH_AS(ranks.together(last_refuses), "refused", InputError);
  const auto all_fail = [&] { throw std::runtime_error(std::to_string(ranks.rank())); };
  CHECK_THROWS_WITH_AS(ranks.together(all_fail), "0", SystemError);
  CHECK_NOTHROW(ranks.together([] {}));
}

test::Finished run_on_ranks(int ranks, const std::string& name) {
  const auto self = std::filesystem::read_symlink("/proc/self/exe");
  return test::Process(test::on_ranks(ranks, {self, "--no-skip", "--test-case=" + name})).wait();
}

TEST_CASE("a process alone needs no MPI") {
  const Job job;
  check_exchanges(job.ranks());
  check_shared_errors(job.ranks().split(4));
  CHECK(job.ranks().cores_per_rank() >= 1);
  CHECK(job.finish(3) == 3);
#ifndef PENSTOCK_WITHOUT_MPI
  int initialized = 1;
  MPI_Initialized(&initialized);
  CHECK(initialized == 0);
#endif
}

TEST_CASE("as a rank: communicate" * doctest::skip()) {
  const Job job;
  const Communicator& ranks = job.ranks();
  check_exchanges(ranks);
  check_shared_errors(ranks);
  const Communicator part = ranks.split(ranks.rank() % 2);
  CHECK(part.rank() == ranks.rank() / 2);
  check_exchanges(part);
  CHECK(part.cores_per_rank() == ranks.cores_per_rank());
  CHECK(ranks.cores_per_rank() <= std::ssize(allowed_cpus()));
  CHECK(job.finish(7 + ranks.rank()) == 7);
  const auto report = [&] { std::cerr << "rank " << ranks.rank() << " of " << ranks.size(); };
  CHECK((ranks.is_root() ? job.finish(0) : job.fail(ranks.rank(), report)) == 1);
}

TEST_CASE("ranks exchange bytes, share errors and report a failure once" *
          doctest::skip(!test::has_mpi())) {
  for (const int ranks : {2, 3}) {
    const test::Finished run = run_on_ranks(ranks, "as a rank: communicate");
    INFO(run.out);
    CHECK(run.exit_code == 0);
    CHECK(run.err == "rank 1 of " + std::to_string(ranks));
  }
}

TEST_CASE("as a rank: leave root waiting" * doctest::skip()) {
  const Job job;
  if (job.ranks().is_root()) {
    job.ranks().all_gather({});
  }
  job.fail(5, [] { std::cerr << "<failed>" << '\n' << std::flush; });
}

TEST_CASE("a rank that fails while others wait for it ends the job" *
          doctest::skip(!test::has_mpi())) {
  const test::Finished run = run_on_ranks(2, "as a rank: leave root waiting");
  CHECK(run.exit_code == 5);
  CHECK(run.err.find("<failed>") != std::string::npos);
  CHECK(run.err.find("<failed>") == run.err.rfind("<failed>"));
}

}  // namespace
}  // namespace penstock::parallel
