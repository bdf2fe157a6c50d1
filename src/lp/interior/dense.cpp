#include "lp/interior/dense.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

#include "parallel/vectorise.hpp"

namespace penstock::lp {
namespace {

using Quad = double __attribute__((vector_size(32)));

constexpr int tile_rows = 8;  // a tile's sums fill half of the vector registers
constexpr int tile_columns = 4;
constexpr int packed_depth = 128;   // keeps a packed strip in the first cache
constexpr int panel_block = 16;     // columns factorised between two outer products
constexpr int columns_a_task = 32;  // a multiple of the tile's rows
constexpr double least_products_for_tiles = 400;
constexpr double least_products_for_threads = 1e6;

/// Strips of `tile_rows` rows, each with its columns side by side, padded with zeros.
void pack(Block factor, std::vector<double>& packed) {
  const std::size_t strips = (factor.rows + tile_rows - 1) / tile_rows;
  packed.resize(std::max(packed.size(), strips * tile_rows * factor.columns));
  double* to = packed.data();
  for (int row = 0; row < factor.rows; row += tile_rows) {
    const int height = std::min(tile_rows, factor.rows - row);
    for (int k = 0; k < factor.columns; ++k, to += tile_rows) {
      if (height == tile_rows) {
        std::memcpy(to, factor.column(k) + row, sizeof(double) * tile_rows);
      } else {
        std::fill(std::copy_n(factor.column(k) + row, height, to), to + tile_rows, 0.0);
      }
    }
  }
}

PENSTOCK_WIDEST_VECTORS
void subtract_tiles(Block target, const double* packed, int depth, int begin, int end) {
  for (int column = begin; column < end; column += tile_columns) {
    const int first_row = column / tile_rows * tile_rows;
    const double* across = packed + std::ptrdiff_t{first_row} * depth + column % tile_rows;
    const int width = std::min(tile_columns, end - column);
    for (int row = first_row; row < target.rows; row += tile_rows) {
      const double* down = packed + std::ptrdiff_t{row} * depth;
      Quad sums[tile_columns][2] = {};
      for (int k = 0; k < depth; ++k) {
        Quad upper;
        Quad lower;
        std::memcpy(&upper, down + k * tile_rows, sizeof upper);
        std::memcpy(&lower, down + k * tile_rows + 4, sizeof lower);
#pragma GCC unroll 4
        for (int j = 0; j < tile_columns; ++j) {
          sums[j][0] += upper * across[k * tile_rows + j];
          sums[j][1] += lower * across[k * tile_rows + j];
        }
      }
      const int height = std::min(tile_rows, target.rows - row);
#pragma GCC unroll 4
      for (int j = 0; j < tile_columns; ++j) {
        if (j >= width) {
          break;
        }
        double* to = target.column(column + j) + row;
        std::array<double, tile_rows> sum;
        std::memcpy(sum.data(), &sums[j][0], sizeof(Quad));
        std::memcpy(sum.data() + 4, &sums[j][1], sizeof(Quad));
        if (height == tile_rows) {
#pragma omp simd
          for (int i = 0; i < tile_rows; ++i) {
            to[i] -= sum[i];
          }
        } else {
          for (int i = 0; i < height; ++i) {
            to[i] -= sum[i];
          }
        }
      }
    }
  }
}

PENSTOCK_WIDEST_VECTORS
void factorise_columns(Block panel, const double* least_pivots) {
  for (int j = 0; j < panel.columns; ++j) {
    double* own = panel.column(j);
    for (int k = 0; k < j; ++k) {
      const double* earlier = panel.column(k);
      const double factor = earlier[j];
#pragma omp simd
      for (int i = j; i < panel.rows; ++i) {
        own[i] -= factor * earlier[i];
      }
    }
    const double inverse = own[j] > least_pivots[j] ? 1 / std::sqrt(own[j]) : 0;
    own[j] = inverse;
#pragma omp simd
    for (int i = j + 1; i < panel.rows; ++i) {
      own[i] *= inverse;
    }
  }
}

PENSTOCK_WIDEST_VECTORS
void sweep_down(Block panel, double* vector) {
  for (int j = 0; j < panel.columns; ++j) {
    const double* own = panel.column(j);
    const double value = vector[j] *= own[j];
#pragma omp simd
    for (int i = j + 1; i < panel.rows; ++i) {
      vector[i] -= value * own[i];
    }
  }
}

PENSTOCK_WIDEST_VECTORS
void sweep_up(Block panel, double* vector) {
  for (int j = panel.columns; j-- > 0;) {
    const double* own = panel.column(j);
    Quad sums = {};
    int end = panel.rows;
    for (; end - 4 > j; end -= 4) {
      Quad entries;
      Quad values;
      std::memcpy(&entries, own + end - 4, sizeof entries);
      std::memcpy(&values, vector + end - 4, sizeof values);
      sums += entries * values;
    }
    double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    while (--end > j) {
      sum += own[end] * vector[end];
    }
    vector[j] = (vector[j] - sum) * own[j];
  }
}

}  // namespace

void one_by_one(int items, const std::function<void(int)>& work) {
  for (int item = 0; item < items; ++item) {
    work(item);
  }
}

void subtract_outer_product(Block target, Block factor, const ForEach& for_each) {
  const double products = 1.0 * target.rows * target.columns * factor.columns;
  if (products < least_products_for_tiles) {
    for (int j = 0; j < target.columns; ++j) {
      for (int k = 0; k < factor.columns; ++k) {
        const double* from = factor.column(k);
        for (int i = j; i < target.rows; ++i) {
          target.column(j)[i] -= from[j] * from[i];
        }
      }
    }
    return;
  }
  thread_local std::vector<double> storage;
  for (int first = 0; first < factor.columns; first += packed_depth) {
    const int depth = std::min(packed_depth, factor.columns - first);
    pack(factor.part(0, first, depth), storage);
    const double* packed = storage.data();
    if (products < least_products_for_threads) {
      subtract_tiles(target, packed, depth, 0, target.columns);
      continue;
    }
    for_each((target.columns + columns_a_task - 1) / columns_a_task, [&](int task) {
      const int begin = task * columns_a_task;
      subtract_tiles(target, packed, depth, begin,
                     std::min(target.columns, begin + columns_a_task));
    });
  }
}

void factorise_panel(Block panel, const double* least_pivots, const ForEach& for_each) {
  if (panel.columns <= panel_block) {
    factorise_columns(panel, least_pivots);
    return;
  }
  const int half = (panel.columns / 2 + panel_block - 1) / panel_block * panel_block;
  const Block rest = panel.part(half, half, panel.columns - half);
  factorise_panel(panel.part(0, 0, half), least_pivots, for_each);
  subtract_outer_product(rest, panel.part(half, 0, half), for_each);
  factorise_panel(rest, least_pivots + half, for_each);
}

void substitute_forwards(Block panel, double* vector) { sweep_down(panel, vector); }

void substitute_backwards(Block panel, double* vector) { sweep_up(panel, vector); }

}  // namespace penstock::lp
