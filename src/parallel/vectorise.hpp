#pragma once

// Compiles a function once for each width of vector; the loader picks the widest that the machine
// has. Only lane-wise arithmetic goes into such functions, so every width gives the same digits.
#if defined(PENSTOCK_SCALAR)
#define PENSTOCK_WIDEST_VECTORS __attribute__((noinline))
#elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define PENSTOCK_WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define PENSTOCK_WIDEST_VECTORS
#endif
