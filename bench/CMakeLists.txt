find_library(SLEEF_LIBRARY sleef REQUIRED)

add_executable(linksim_bench bench.c workloads.c)
target_link_libraries(linksim_bench PRIVATE sim ${SLEEF_LIBRARY})
foreach(isa IN LISTS LANE_ISAS)
  add_library(bench_${isa} OBJECT noise_lanes.c parts_lanes.c)
  target_compile_options(bench_${isa} PRIVATE ${LANE_FLAGS_${isa}})
  target_link_libraries(linksim_bench PRIVATE bench_${isa})
endforeach()
