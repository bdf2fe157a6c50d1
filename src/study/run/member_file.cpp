#include "study/run/member_file.hpp"

#include "io/hdf5/result_file.hpp"

namespace penstock::study {
namespace {

Solved read_solved(const io::hdf5::Group& group) {
  io::hdf5::StoredResult stored = io::hdf5::read_result(group);
  return {std::move(stored.problem), std::move(stored.result)};
}

}  // namespace

void save_member(const std::filesystem::path& path, const MemberRecord& record,
                 const Options& options, std::size_t history_stride) {
  const auto file = io::hdf5::File::in_memory();
  io::hdf5::write_result(file.root(), record.plan.problem, options, record.plan.result,
                         history_stride);
  file.root().set_integer("iterations_run", static_cast<std::int64_t>(record.iterations));
  if (!record.note.empty()) {
    file.root().set_text("note", record.note);
  }
  if (record.outcome) {
    io::hdf5::write_result(file.root().create_group("outcome"), record.outcome->problem, options,
                           record.outcome->result, 0);
  }
  file.save(path);
}

MemberRecord read_member(const io::hdf5::Group& group) {
  return {read_solved(group),
          group.has("outcome") ? std::optional(read_solved(group.group("outcome"))) : std::nullopt,
          group.has_attribute("note") ? group.text("note") : "",
          static_cast<std::size_t>(group.integer("iterations_run"))};
}

}  // namespace penstock::study
