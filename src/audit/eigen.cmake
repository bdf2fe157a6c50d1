find_package(Eigen3 3.3 REQUIRED NO_MODULE)
target_link_libraries(penstock PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
