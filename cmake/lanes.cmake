# Files named *_lanes.c are compiled once for each instruction set: see core/lanes.h.
set(LANE_ISAS baseline)
set(LANE_FLAGS_baseline $<$<BOOL:${LINKSIM_PORTABLE}>:-DLANES_PORTABLE>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND LANE_ISAS avx2 avx512)
  set(LANE_FLAGS_avx2 -DLANES_AVX2 -mavx2 -mfma)
  set(LANE_FLAGS_avx512 -DLANES_AVX512 -mavx2 -mfma -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  # Checks on every lane and every inlined local make vector code 30 times slower. The baseline
  # build of the same source keeps them all.
  if(LINKSIM_SANITIZE)
    foreach(isa avx2 avx512)
      list(APPEND LANE_FLAGS_${isa} -O2 -fno-sanitize-address-use-after-scope
           -fno-sanitize=signed-integer-overflow,shift,null,alignment,pointer-overflow,object-size,bounds)
    endforeach()
  endif()
endif()

# Fewer make a quicker build, as for a fuzzer. Each needs those before it.
set(LINKSIM_ISAS "${LANE_ISAS}" CACHE STRING "The instruction sets to compile")
set(LANE_ISAS ${LINKSIM_ISAS})
list(LENGTH LANE_ISAS isa_count)
add_compile_definitions(BUILT_ISAS=${isa_count})
