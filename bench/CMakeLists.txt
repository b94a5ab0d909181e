include_directories(${PROJECT_SOURCE_DIR})
find_library(SLEEF_LIBRARY sleef REQUIRED)
pkg_check_modules(ITPP REQUIRED IMPORTED_TARGET itpp)

enable_language(CXX)
add_executable(linksim_itpp itpp.cpp)
set_target_properties(linksim_itpp PROPERTIES COMPILE_OPTIONS "-O2;-Wall;-Wextra;-Wconversion")
target_link_libraries(linksim_itpp PRIVATE PkgConfig::ITPP)

add_executable(linksim_bench bench.c kernels.c links.c scaling.c stages.c timing.c workloads.c)
target_link_libraries(linksim_bench PRIVATE engine ${SLEEF_LIBRARY} ${CMAKE_DL_LIBS})
target_compile_definitions(linksim_bench PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  WORK_DIR="${CMAKE_CURRENT_BINARY_DIR}"
  LINKSIM="$<TARGET_FILE:linksim>"
  ITPP_PROGRAM="$<TARGET_FILE:linksim_itpp>")
add_dependencies(linksim_bench linksim linksim_itpp)
foreach(isa IN LISTS LANE_ISAS)
  add_library(bench_${isa} OBJECT noise_lanes.c parts_lanes.c)
  target_compile_options(bench_${isa} PRIVATE ${LANE_FLAGS_${isa}})
  target_link_libraries(linksim_bench PRIVATE bench_${isa})
endforeach()
