"""Measures Penstock, alone and against HiGHS. Run it through scripts/benchmark.sh."""
