#pragma once

#include "penstock/solve.hpp"

namespace penstock::test {

inline Options on_one_thread(Method method = Method::automatic) {
  Options options;
  options.method = method;
  options.threads = 1;
  return options;
}

}  // namespace penstock::test
