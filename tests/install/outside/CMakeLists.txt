cmake_minimum_required(VERSION 3.21)
project(Outside LANGUAGES CXX)

find_package(Penstock 1.0 REQUIRED)

add_executable(alone alone.cpp)
target_link_libraries(alone PRIVATE Penstock::penstock)

add_executable(on_ranks on_ranks.cpp)
target_link_libraries(on_ranks PRIVATE Penstock::penstock)
