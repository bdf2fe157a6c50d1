// penstock._core, on which the package in penstock/ is written; _core.pyi describes it. Options
// come as the words of a command line, so that they have the program's meanings and messages.

#include <fmt/format.h>
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>
#include <omp.h>
#include <pthread.h>

#include <memory>
#include <mutex>
#include <numeric>

#include "cli/arguments.hpp"
#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "cli/progress.hpp"
#include "cli/solve_options.hpp"
#include "cli/solve_summary.hpp"
#include "cli/stated_schedule.hpp"
#include "cli/stored_input.hpp"
#include "cli/study_output.hpp"
#include "io/csv/fleet.hpp"
#include "io/grid_options.hpp"
#include "io/json/case_json.hpp"
#include "io/text/text.hpp"
#include "methods/solve.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "model/fields.hpp"
#include "model/names.hpp"
#include "parallel/mpi_handle.hpp"
#include "penstock/error.hpp"
#include "penstock/version.hpp"
#include "python/watcher.hpp"
#include "report/pages.hpp"
#include "study/store/summary_table.hpp"

namespace penstock::python {
namespace {

namespace nb = nanobind;
using io::hdf5::StoredResult;
using Words = std::vector<std::string>;

/// HDF5 is not thread-safe, so one thread at a time may use files.
std::recursive_mutex& files_lock() {
  static std::recursive_mutex files;
  return files;
}

/// Python's other threads run on.
template <typename Work>
auto with_files(Work work) {
  const nb::gil_scoped_release unlocked;
  const std::scoped_lock lock(files_lock());
  return work();
}

/// A forked child has only the thread that forked. It must wait neither for OpenMP's idle threads,
/// which are started anew when needed, nor for a lock that another thread held.
void survive_forks() {
  pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr,
                 [] { std::construct_at(&files_lock()); });
}

/// `handle` is the Fortran handle of an mpi4py communicator.
parallel::Communicator ranks_of(std::optional<int> handle) {
  if (!handle) {
    return {};
  }
#ifdef PENSTOCK_WITHOUT_MPI
  throw InputError(
      "comm: this Penstock was built without MPI, as its wheels are; install it from source");
#else
  int is_initialised = 0;
  MPI_Initialized(&is_initialised);
  if (is_initialised == 0) {
    throw InputError(
        "comm: mpi4py must use the MPI that Penstock was built with, and have initialised it");
  }
  return parallel::duplicate(MPI_Comm_f2c(*handle));
#endif
}

std::pair<Case, Words> read_case(const Words& words) {
  const cli::Arguments arguments =
      cli::parse_arguments({.operands = {{"CASE"}}, .options = cli::with_case_options({})}, words);
  Words notes;
  io::ReadOptions options = cli::read_options(arguments);
  options.on_note = [&](const std::string& note) { notes.push_back(note); };
  Case problem = with_files([&] { return io::read_case(arguments.text("CASE"), options); });
  return {std::move(problem), std::move(notes)};
}

/// Of each table: its kind, its name in messages and its text.
using Tables = std::vector<std::tuple<std::string, std::string, std::string>>;

/// With `tables`, even none, the text is a draft that they complete.
std::pair<Case, Words> case_from_json(std::string text, const std::optional<Tables>& tables) {
  Words notes;
  const io::ReadOptions options{.on_note = [&](const std::string& note) { notes.push_back(note); }};
  Case problem = with_files([&] {
    if (!tables) {
      return io::case_from_json(std::move(text), "case", options);
    }
    io::CaseDraft draft = io::draft_from_json(text, "case", options);
    draft.is_whole = false;
    for (const auto& [kind, source, cells] : *tables) {
      draft.add_table(kind, source);
      draft.tables.back().text = cells;
    }
    return io::with_tables(std::move(draft), options);
  });
  problem = io::with_grid_options(std::move(problem), "case", options);
  return {std::move(problem), std::move(notes)};
}

std::tuple<std::string, std::map<std::size_t, std::string>, Words> units_of_table(
    const std::string& text, const std::string& source, const std::string& usual_type,
    const Words& products, const Words& amended) {
  Words notes;
  io::UnitRows rows =
      io::units_of_table(text, source, {usual_type, products, {amended.begin(), amended.end()}},
                         {.on_note = [&](const std::string& note) { notes.push_back(note); }});
  return {std::move(rows.json), std::move(rows.key_of_column), std::move(notes)};
}

std::map<std::string, Words> keys_by_group() {
  std::map<std::string, Words> keys;
  const Case kinds;
  model::for_each_named_group(kinds, [&]<typename Part>(const std::vector<Part>& /*parts*/) {
    model::Schema<Part>::fields([&](const model::Field& field, auto /*member*/) {
      keys[std::string(model::Schema<Part>::group)].emplace_back(field.key);
    });
  });
  return keys;
}

/// Collective. Throws on every rank if any has a failure to tell of.
void share_failure(const std::optional<std::string>& failure, int comm) {
  const nb::gil_scoped_release unlocked;
  ranks_of(comm).together([&] {
    if (failure) {
      throw InputError(*failure);
    }
  });
}

/// Passes on a few of the many reports of progress.
std::function<void(const Progress&)> progress_for(const nb::callable& receiver, Watcher& watcher) {
  return [&, next_seconds = 0.0](const Progress& now) mutable {
    constexpr double interval_seconds = 0.1;
    if (now.seconds >= next_seconds) {
      next_seconds = now.seconds + interval_seconds;
      watcher.call(
          [&] { receiver(now.phase, now.iteration, now.lower_bound, now.best_cost, now.seconds); });
    }
  };
}

std::optional<StoredResult> solve_case(const Case* problem, const Words& words,
                                       const StoredResult* warm_start,
                                       const std::optional<nb::callable>& on_line,
                                       const std::optional<nb::callable>& on_progress,
                                       std::optional<int> comm) {
  Watcher watcher;
  Options options;
  parallel::Communicator ranks;
  {
    const nb::gil_scoped_release unlocked;
    ranks = ranks_of(comm);
    ranks.together([&] {
      options = cli::read_solve_options(
          cli::parse_arguments({.options = cli::with_solve_options({})}, words));
    });
  }
  StoredResult stored{{}, options, {}, std::string(version()), {}};
  options.should_stop = [&] { return watcher.should_stop(); };
  if (on_line) {
    options.on_progress =
        cli::ProgressTable([&](std::string_view line) { watcher.call([&] { (*on_line)(line); }); });
  } else if (on_progress) {
    options.on_progress = progress_for(*on_progress, watcher);
  }
  bool is_root = false;
  {
    const nb::gil_scoped_release unlocked;
    is_root = ranks.is_root();
    if (is_root && problem != nullptr) {
      stored.problem = *problem;
    }
    if (is_root && warm_start != nullptr) {
      options.warm_start = warm_start->result;
    }
    stored.result = solve(stored.problem, options, ranks);
    stored.iterations.resize(stored.result.history.size());
    std::iota(stored.iterations.begin(), stored.iterations.end(), 1);
  }
  watcher.throw_any_failure();
  return is_root ? std::optional(std::move(stored)) : std::nullopt;
}

bool run_sweep(const Words& words, const Words& names, const nb::callable& on_note,
               const std::optional<nb::callable>& on_line, std::optional<int> comm) {
  Watcher watcher;
  parallel::Communicator ranks;
  cli::Arguments arguments({}, {});
  study::Sweep sweep;
  {
    const nb::gil_scoped_release unlocked;
    ranks = ranks_of(comm);
    ranks.together([&] {
      arguments = cli::parse_arguments(cli::sweep_command(), words);
      sweep = cli::read_sweep(arguments);
    });
  }
  sweep.case_names = names;
  sweep.output = arguments.text("output");
  sweep.options.should_stop = [&] { return watcher.should_stop(); };
  sweep.reading.on_note = [&](const std::string& note) { watcher.call([&] { on_note(note); }); };
  if (on_line) {
    sweep.on_member = [&](const study::MemberRow& row, int number, std::size_t count) {
      watcher.call(
          [&] { (*on_line)(fmt::format("[{}/{}] {}", number, count, cli::describe_member(row))); });
    };
  }
  const bool is_root = with_files([&] {
    ranks.together([&] {
      if (ranks.is_root()) {
        cli::check_outputs(arguments, {"CASE", "plan"}, {"output"});
      }
    });
    study::run_sweep(sweep, ranks);
    return ranks.is_root();
  });
  watcher.throw_any_failure();
  return is_root;
}

void bind_case(nb::module_& module) {
  nb::class_<Case>(module, "Case")
      .def_ro("name", &Case::name)
      .def_ro("start", &Case::start)
      .def_ro("steps", &Case::hours)
      .def_ro("step_minutes", &Case::step_minutes)
      .def("equals", [](const Case& one, const Case& other) { return one == other; })
      .def("describe", cli::describe_case)
      .def("to_json", io::case_to_json)
      .def("save",
           [](const Case& problem, const std::string& path) {
             with_files([&] { io::write_case(path, problem); });
           })
      .def("infeasibilities", model::evident_infeasibilities,
           nb::call_guard<nb::gil_scoped_release>())
      .def("audit", [](const Case& problem, const std::string& path) {
        return with_files([&] {
          return cli::audit_with_claims(problem, cli::read_any_schedule(path, problem)).faults;
        });
      });
  module.def("read_case", read_case);
  module.def("case_from_json", case_from_json, nb::arg("text"), nb::arg("tables").none());
  module.def("units_of_table", units_of_table);
  module.def("keys_by_group", keys_by_group);
}

void bind_result(nb::module_& module) {
  using Stored = const StoredResult&;
  nb::class_<StoredResult>(module, "Result")
      .def_ro("case", &StoredResult::problem)
      .def_prop_ro("status", [](Stored stored) { return model::name_of(stored.result.status); })
      .def_prop_ro("message", [](Stored stored) { return stored.result.message; })
      .def_prop_ro("rejected_schedules",
                   [](Stored stored) { return stored.result.rejected_schedules; })
      .def_prop_ro("cost", [](Stored stored) { return stored.result.cost; })
      .def_prop_ro("lower_bound", [](Stored stored) { return stored.result.lower_bound; })
      .def_prop_ro("gap", [](Stored stored) { return stored.result.gap(); })
      .def("summary",
           [](Stored stored) { return cli::solve_summary(stored.problem, stored.result); })
      .def("page", [](Stored stored) { return report::solve_page(stored, stored.problem.name); })
      .def("save", [](Stored stored, const std::string& path) {
        with_files([&] {
          io::hdf5::write_result_file(path, stored.problem, stored.options, stored.result);
        });
      });
  module.def("read_result", [](const std::string& path) {
    return with_files([&] { return cli::load_result(path); });
  });
  module.def("solve", solve_case, nb::arg("case").none(), nb::arg("words"),
             nb::arg("warm_start").none(), nb::arg("on_line").none(), nb::arg("on_progress").none(),
             nb::arg("comm").none());
}

void bind_study(nb::module_& module) {
  const auto summary_of = [](const std::string& path) {
    return study::StudyReader(path).contents().summary;
  };
  module.def("sweep", run_sweep, nb::arg("words"), nb::arg("names"), nb::arg("on_note"),
             nb::arg("on_line").none(), nb::arg("comm").none());
  module.def("read_member", [](const std::string& path, const std::string& name) {
    return with_files(
        [&] { return io::hdf5::read_result(study::StudyReader(path).find_by_name(name)); });
  });
  module.def("member_names", [=](const std::string& path) {
    Words names;
    const study::Summary summary = with_files([&] { return summary_of(path); });
    for (const study::MemberRow& row : summary.members) {
      names.push_back(row.name);
    }
    return names;
  });
  module.def("study_page", [=](const std::string& path, const std::string& title) {
    return with_files([&] { return report::study_page(summary_of(path), title); });
  });
  module.def("write_summary", [=](const std::string& path, const std::string& table) {
    with_files([&] { study::write_summary_csv(table, summary_of(path)); });
  });
}

void bind_all(nb::module_& module) {
  module.attr("version") = version();
  module.def("write_text",
             [](const std::string& path, std::string_view text) { io::write_text(path, text); });
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  nb::register_exception_translator([](const std::exception_ptr& failure, void* /*payload*/) {
    try {
      std::rethrow_exception(failure);
    } catch (const SystemError& error) {
      PyErr_SetString(PyExc_OSError, error.what());
    }
  });
  module.def("share_failure", share_failure, nb::arg("failure").none(), nb::arg("comm"));
  survive_forks();
  bind_case(module);
  bind_result(module);
  bind_study(module);
  // A file's name need not be UTF-8.
  module.def("run_program", [](const std::vector<nb::bytes>& raw) {
    Words words;
    for (const nb::bytes& word : raw) {
      words.emplace_back(word.c_str(), word.size());
    }
    return cli::run_program(words);
  });
}

}  // namespace
}  // namespace penstock::python

NB_MODULE(_core, module) { penstock::python::bind_all(module); }
