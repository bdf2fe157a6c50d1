#include "lp/interior/fronts.hpp"

#include <camd.h>

#include <algorithm>
#include <new>
#include <numeric>
#include <utility>

namespace penstock::lp {
namespace {

// Rough nanoseconds, which decide when two fronts are better as one.
constexpr double work_of_front = 150;
constexpr double work_of_handed_entry = 1.2;  // cleared, written, and added to the parent's
constexpr double work_of_factor_entry = 3;    // in all the solves with one factorisation
constexpr double work_of_product = 0.15;

using Lists = std::vector<std::vector<int>>;

/// Approximate minimum degree, with the last rows held back. Returns each row's turn.
std::vector<int> elimination_turns(const Columns& matrix, int rows,
                                   std::span<const int> last_rows) {
  Lists columns_of(rows);
  for (int column = 0; column < matrix.size(); ++column) {
    for (const Entry& entry : matrix[column]) {
      columns_of[entry.index].push_back(column);
    }
  }
  std::vector<int> starts = {0};
  std::vector<int> neighbours;
  std::vector<int> seen_by(rows, -1);
  for (int row = 0; row < rows; ++row) {
    for (const int column : columns_of[row]) {
      for (const Entry& entry : matrix[column]) {
        if (entry.index <= row && std::exchange(seen_by[entry.index], row) != row) {
          neighbours.push_back(entry.index);
        }
      }
    }
    std::sort(neighbours.begin() + starts.back(), neighbours.end());
    starts.push_back(static_cast<int>(neighbours.size()));
  }
  std::vector<int> is_last(rows);
  for (const int row : last_rows) {
    is_last[row] = 1;
  }
  std::vector<int> order(rows);
  std::iota(order.begin(), order.end(), 0);
  if (std::ssize(last_rows) < rows && !neighbours.empty() &&
      camd_order(rows, starts.data(), neighbours.data(), order.data(), nullptr, nullptr,
                 is_last.data()) < CAMD_OK) {
    throw std::bad_alloc();
  }
  std::erase_if(order, [&](int row) { return is_last[row] != 0; });
  order.insert(order.end(), last_rows.begin(), last_rows.end());
  std::vector<int> turns(rows);
  for (int turn = 0; turn < rows; ++turn) {
    turns[order[turn]] = turn;
  }
  return turns;
}

/// A front in the making, filed under the turn of its last pivot. Rows are named by their turns.
struct Draft {
  std::vector<int> pivots;
  std::vector<int> others;
  std::vector<int> children;
  std::vector<int> columns;
};

bool is_better_merged(const Draft& child, const Draft& parent) {
  const auto size = static_cast<double>(parent.pivots.size() + parent.others.size());
  const auto handed = static_cast<double>(child.others.size());
  const double zeros = static_cast<double>(child.pivots.size()) * (size - handed);
  return zeros * (work_of_factor_entry + work_of_product * size) <=
         work_of_front + work_of_handed_entry * handed * handed / 2;
}

void absorb_children(std::vector<Draft>& drafts, Draft& parent) {
  std::vector<int> children = std::exchange(parent.children, {});
  std::ranges::stable_sort(children, std::greater(),
                           [&](int child) { return drafts[child].others.size(); });
  for (const int index : children) {
    Draft& child = drafts[index];
    if (!is_better_merged(child, parent)) {
      parent.children.push_back(index);
      continue;
    }
    for (const auto list : {&Draft::pivots, &Draft::children, &Draft::columns}) {
      (child.*list).insert((child.*list).end(), (parent.*list).begin(), (parent.*list).end());
      parent.*list = std::move(child.*list);
    }
    child = {};
  }
}

/// The root is filed under `free_rows`, the first turn of the last rows.
std::vector<Draft> draft_fronts(const Columns& matrix, const std::vector<int>& turns,
                                int free_rows) {
  std::vector<Draft> drafts(free_rows + 1);
  for (int column = 0; column < matrix.size(); ++column) {
    int first = free_rows;
    for (const Entry& entry : matrix[column]) {
      first = std::min(first, turns[entry.index]);
    }
    drafts[first].columns.push_back(column);
  }
  std::vector<int> seen_by(turns.size(), -1);
  for (int turn = 0; turn < free_rows; ++turn) {
    Draft& draft = drafts[turn];
    draft.pivots = {turn};
    int parent = free_rows;
    const auto include = [&](int other) {
      if (other != turn && std::exchange(seen_by[other], turn) != turn) {
        draft.others.push_back(other);
        parent = std::min(parent, other);
      }
    };
    for (const int column : draft.columns) {
      for (const Entry& entry : matrix[column]) {
        include(turns[entry.index]);
      }
    }
    for (const int child : draft.children) {
      std::ranges::for_each(drafts[child].others, include);
    }
    absorb_children(drafts, draft);
    drafts[parent].children.push_back(turn);
  }
  drafts.back().pivots.resize(turns.size() - free_rows);
  std::iota(drafts.back().pivots.begin(), drafts.back().pivots.end(), free_rows);
  return drafts;
}

std::vector<int> children_first(const std::vector<Draft>& drafts) {
  std::vector<int> order;
  for (std::vector<int> stack = {static_cast<int>(drafts.size()) - 1}; !stack.empty();) {
    order.push_back(stack.back());
    stack.pop_back();
    const std::vector<int>& children = drafts[order.back()].children;
    stack.insert(stack.end(), children.begin(), children.end());
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace

double Front::work() const {
  const double rest = size() - pivots;
  return work_of_front + work_of_handed_entry * rest * rest / 2 +
         pivots * (work_of_factor_entry * (size() + rest) / 2 +
                   work_of_product * (size() * rest / 2 + pivots * (pivots / 6.0)));
}

std::vector<Front> plan_fronts(const Columns& matrix, int rows, std::span<const int> last_rows) {
  const std::vector<int> turns = elimination_turns(matrix, rows, last_rows);
  std::vector<int> row_of(rows);
  for (int row = 0; row < rows; ++row) {
    row_of[turns[row]] = row;
  }
  std::vector<Draft> drafts =
      draft_fronts(matrix, turns, rows - static_cast<int>(last_rows.size()));
  const std::vector<int> order = children_first(drafts);

  std::vector<int> front_of(drafts.size());
  std::vector<int> final_turn(rows);
  for (int index = 0, next = 0; index < std::ssize(order); ++index) {
    front_of[order[index]] = index;
    for (const int pivot : drafts[order[index]].pivots) {
      final_turn[pivot] = next++;
    }
  }
  std::vector<Front> fronts(order.size());
  std::vector<int> place(rows);
  for (int index = 0; index < std::ssize(order); ++index) {
    Draft draft = std::move(drafts[order[index]]);
    Front& front = fronts[index];
    front.pivots = static_cast<int>(draft.pivots.size());
    front.columns = std::move(draft.columns);
    std::ranges::sort(draft.others, {}, [&](int turn) { return final_turn[turn]; });
    front.rows.reserve(draft.pivots.size() + draft.others.size());
    for (const std::vector<int>* part : {&draft.pivots, &draft.others}) {
      for (const int turn : *part) {
        place[row_of[turn]] = front.size();
        front.rows.push_back(row_of[turn]);
      }
    }
    for (const int drafted : draft.children) {
      Front& child = fronts[front.children.emplace_back(front_of[drafted])];
      child.parent = index;
      child.places_in_parent.reserve(child.size() - child.pivots);
      for (int k = child.pivots; k < child.size(); ++k) {
        child.places_in_parent.push_back(place[child.rows[k]]);
      }
    }
  }
  return fronts;
}

}  // namespace penstock::lp
