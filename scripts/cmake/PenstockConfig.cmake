# find_package(Penstock) gives the target Penstock::penstock.

cmake_policy(VERSION 3.21)
set(PENSTOCK_MPI @PENSTOCK_MPI@)
include(${CMAKE_CURRENT_LIST_DIR}/PenstockDependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/PenstockTargets.cmake)
