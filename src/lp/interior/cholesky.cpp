#include "lp/interior/cholesky.hpp"

#include <algorithm>
#include <iterator>

namespace penstock::lp {
namespace {

/// What is left of a diagonal entry, below this share of it, is rounding.
constexpr double least_pivot_share = 1e-15;
constexpr double tasks_wanted = 64;
constexpr double least_work_of_task = 2e5;

}  // namespace

Cholesky::Cholesky(const Columns& matrix, int rows, std::span<const int> last_rows, Team team)
    : team_(std::move(team)) {
  const std::vector<Front> fronts = plan_fronts(matrix, rows, last_rows);
  owners_ = deal_fronts(fronts, team_.size);
  std::vector<int> place(rows);
  std::vector<Entry> entries;
  std::size_t panel_size = 0;
  const auto store = [&](int pivots) {
    stored_.push_back({panel_size, static_cast<int>(links_.size()), pivots, placed_.size(),
                       static_cast<int>(children_.size())});
  };
  for (const Front& front : fronts) {
    const int index = static_cast<int>(stored_.size());
    store(front.pivots);
    if (owners_[index] == every_rank || owners_[index] == team_.rank) {
      panel_size += front.rows.size() * front.pivots;
    }
    if (owners_[index] != every_rank) {
      owned_.push_back(index);
    }
    if (owners_[index] != every_rank && owners_[front.parent] == every_rank) {
      tops_.push_back(index);
    }
    links_.insert(links_.end(), front.rows.begin(), front.rows.begin() + front.pivots);
    links_.insert(links_.end(), front.places_in_parent.begin(), front.places_in_parent.end());
    children_.insert(children_.end(), front.children.begin(), front.children.end());
    work_ += front.work();
    for (int k = 0; k < front.size(); ++k) {
      place[front.rows[k]] = k;
    }
    for (const int column : front.columns) {
      entries.clear();
      for (const auto& [row, value] : matrix[column]) {
        entries.push_back({place[row], value});
      }
      std::ranges::sort(entries, {}, &Entry::index);
      placed_.add(entries);
      column_of_placed_.push_back(column);
      work_ += static_cast<double>(entries.size() * entries.size());
    }
  }
  panels_.resize(panel_size);
  store(0);
  vectors_.resize(links_.size());
  handed_.resize(fronts.size());
  plan_waves(fronts);
}

void Cholesky::plan_waves(const std::vector<Front>& fronts) {
  const double task_work = std::max(least_work_of_task, work_ / tasks_wanted);
  const int count = static_cast<int>(fronts.size());
  std::vector<double> below(count);
  std::vector<int> wave_of(count);
  waves_.resize(1);
  double gathered = task_work;
  for (int index = 0; index < count; ++index) {
    const Front& front = fronts[index];
    below[index] = front.work();
    int wave = 1;
    for (const int child : front.children) {
      below[index] += below[child];
      wave = std::max(wave, wave_of[child] + 1);
    }
    if (below[index] > task_work || front.parent < 0) {
      wave_of[index] = wave;
      waves_.resize(std::max<std::size_t>(waves_.size(), wave + 1));
      waves_[wave].push_back({index, index + 1});
    }
  }
  bool between_subtrees = true;
  for (int index = 0; index < count; ++index) {
    if (wave_of[index] > 0) {
      gathered = task_work;
      continue;
    }
    if (between_subtrees && gathered >= task_work) {
      waves_[0].push_back({index, index});
      gathered = 0;
    }
    ++waves_[0].back().end;
    gathered += fronts[index].work();
    between_subtrees = wave_of[fronts[index].parent] > 0;
  }
}

Block Cholesky::panel_of(int front) {
  const int size = size_of(front);
  return {panels_.data() + stored_[front].panel, size, stored_[front].pivots, size};
}

/// Calls `work(front, is_alone)` for the owner's fronts; one that is alone may use the threads.
template <class Work>
void Cholesky::run(const std::vector<Task>& wave, int owner, bool is_upwards,
                   const Work& work) const {
  if (owner != every_rank && owned_.empty()) {
    return;
  }
  std::vector<Task> tasks;
  std::ranges::copy_if(wave, std::back_inserter(tasks), [&](Task task) {
    return std::find(owners_.begin() + task.begin, owners_.begin() + task.end, owner) !=
           owners_.begin() + task.end;
  });
  const auto perform = [&](int task) {
    const auto [begin, end] = tasks[task];
    for (int k = 0; k < end - begin; ++k) {
      if (const int index = is_upwards ? begin + k : end - 1 - k; owners_[index] == owner) {
        work(index, tasks.size() == 1);
      }
    }
  };
  if (tasks.size() > 1) {
    team_.for_each(static_cast<int>(tasks.size()), perform);
  } else if (!tasks.empty()) {
    perform(0);
  }
}

template <class Work>
void Cholesky::go_up(int owner, const Work& work) const {
  for (const std::vector<Task>& wave : waves_) {
    run(wave, owner, true, work);
  }
}

template <class Work>
void Cholesky::go_down(int owner, const Work& work) const {
  for (auto wave = waves_.rbegin(); wave != waves_.rend(); ++wave) {
    run(*wave, owner, false, work);
  }
}

/// Collective. `visit(front, copy)` passes a front's stretches of numbers to `copy`, which reads
/// them on the front's own rank, and then fills them on the others.
template <class Visit>
void Cholesky::exchange(std::span<const int> fronts, const Visit& visit) const {
  if (fronts.empty()) {
    return;
  }
  std::vector<double> mine;
  for (const int front : fronts) {
    if (owners_[front] == team_.rank) {
      visit(front,
            [&](std::span<double> part) { mine.insert(mine.end(), part.begin(), part.end()); });
    }
  }
  const std::vector<std::vector<double>> all = team_.share(mine);
  std::vector<std::size_t> taken(all.size());
  for (const int front : fronts) {
    if (const int owner = owners_[front]; owner != team_.rank) {
      visit(front, [&](std::span<double> part) {
        std::copy_n(all[owner].data() + taken[owner], part.size(), part.begin());
        taken[owner] += part.size();
      });
    }
  }
}

std::span<double> Cholesky::handed_vector(int front) {
  return {vectors_.data() + stored_[front].first_row + stored_[front].pivots,
          vectors_.data() + stored_[front + 1].first_row};
}

void Cholesky::assemble(int index, std::span<const double> diagonal, Block panel, Block rest) {
  const Stored& front = stored_[index];
  double* own_diagonal = vectors_.data() + front.first_row;
  std::fill_n(own_diagonal, panel.rows, 0.0);
  std::fill_n(panel.data, panel.stride * panel.columns, 0.0);
  // From the diagonal down.
  const auto column_at = [&](int place) {
    const int beyond = place - front.pivots;
    return beyond < 0 ? panel.column(place) + place : rest.column(beyond) + beyond;
  };
  for (int k = front.first_column; k < stored_[index + 1].first_column; ++k) {
    const auto entries = placed_[k];
    for (auto across = entries.begin(); across != entries.end(); ++across) {
      const double factor = diagonal[column_of_placed_[k]] * across->value;
      double* to = column_at(across->index);
      own_diagonal[across->index] += factor * across->value;
      for (auto down = across; down != entries.end(); ++down) {
        to[down->index - across->index] += factor * down->value;
      }
    }
  }
  for (const int child : children_of(index)) {
    const int first = stored_[child].first_row + stored_[child].pivots;
    const int* places = links_.data() + first;
    const double* its_diagonal = vectors_.data() + first;
    const std::unique_ptr<double[]> handed = std::move(handed_[child]);
    const std::size_t size = stored_[child + 1].first_row - first;
    for (std::size_t j = 0; j < size; ++j) {
      const double* from = handed.get() + j * size;
      const int top = places[j];
      double* to = column_at(top);
      own_diagonal[top] += its_diagonal[j];
      for (std::size_t i = j; i < size; ++i) {
        to[places[i] - top] += from[i];
      }
    }
  }
}

void Cholesky::eliminate(int index, std::span<const double> diagonal, const ForEach& for_each) {
  const Stored& front = stored_[index];
  const Block panel = panel_of(index);
  const int others = panel.rows - front.pivots;
  handed_[index] = std::make_unique<double[]>(static_cast<std::size_t>(others) * others);
  const Block rest{handed_[index].get(), others, others, others};
  assemble(index, diagonal, panel, rest);
  double* least_pivots = vectors_.data() + front.first_row;
  for (int k = 0; k < front.pivots; ++k) {
    least_pivots[k] *= least_pivot_share;
  }
  factorise_panel(panel, least_pivots, for_each);
  subtract_outer_product(rest, panel.part(front.pivots, 0, front.pivots), for_each);
}

void Cholesky::factorise(std::span<const double> diagonal) {
  const ForEach alone = one_by_one;
  const auto work = [&](int front, bool is_alone) {
    eliminate(front, diagonal, is_alone ? team_.for_each : alone);
  };
  go_up(team_.rank, work);
  exchange(tops_, [&](int front, const auto& copy) {
    const std::size_t size = handed_vector(front).size();
    if (!handed_[front]) {
      handed_[front] = std::make_unique<double[]>(size * size);
    }
    copy(handed_vector(front));
    for (std::size_t j = 0; j < size; ++j) {
      copy(std::span(handed_[front].get() + j * size + j, size - j));
    }
  });
  go_up(every_rank, work);
}

void Cholesky::solve_forwards(int index, std::span<const double> vector) {
  const Stored& front = stored_[index];
  const Block panel = panel_of(index);
  double* own = vectors_.data() + front.first_row;
  for (int k = 0; k < panel.rows; ++k) {
    own[k] = k < front.pivots ? vector[links_[front.first_row + k]] : 0;
  }
  for (const int child : children_of(index)) {
    const int end = stored_[child + 1].first_row;
    for (int k = stored_[child].first_row + stored_[child].pivots; k < end; ++k) {
      own[links_[k]] += vectors_[k];
    }
  }
  substitute_forwards(panel, own);
}

void Cholesky::solve_backwards(int index, std::span<double> vector) {
  const Stored& front = stored_[index];
  double* own = vectors_.data() + front.first_row;
  substitute_backwards(panel_of(index), own);
  for (int k = 0; k < front.pivots; ++k) {
    vector[links_[front.first_row + k]] = own[k];
  }
  for (const int child : children_of(index)) {
    const int end = stored_[child + 1].first_row;
    for (int k = stored_[child].first_row + stored_[child].pivots; k < end; ++k) {
      vectors_[k] = own[links_[k]];
    }
  }
}

void Cholesky::solve(std::span<double> vector) {
  const auto forwards = [&](int front, bool) { solve_forwards(front, vector); };
  const auto backwards = [&](int front, bool) { solve_backwards(front, vector); };
  go_up(team_.rank, forwards);
  exchange(tops_, [&](int front, const auto& copy) { copy(handed_vector(front)); });
  go_up(every_rank, forwards);
  go_down(every_rank, backwards);
  go_down(team_.rank, backwards);
  exchange(owned_, [&](int front, const auto& copy) {
    for (int k = 0; k < stored_[front].pivots; ++k) {
      copy(vector.subspan(links_[stored_[front].first_row + k], 1));
    }
  });
}

}  // namespace penstock::lp
