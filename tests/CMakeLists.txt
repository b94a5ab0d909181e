pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC sim PkgConfig::CMOCKA)
# Sanitized code is several times slower. Tolerances follow the sample size.
target_compile_definitions(test_support PUBLIC
  SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  LINKSIM="$<TARGET_FILE:linksim>"
  HAS_MPI=$<AND:$<BOOL:${LINKSIM_MPI}>,$<BOOL:${MPI_C_FOUND}>>
  SAMPLE_DIVISOR=$<IF:$<BOOL:${LINKSIM_SANITIZE}>,8,1>)

function(register_test name program isa)
  add_test(NAME ${name} COMMAND ${program})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900
                                          ENVIRONMENT "LINKSIM_ISA=${isa};OMP_WAIT_POLICY=passive")
endfunction()

# test_*_lanes.c is built for each instruction set, and test_*_link.c is run with each.
file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS test_sources)
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "_lanes$")
    foreach(isa IN LISTS LANE_ISAS)
      add_executable(${name}_${isa} ${source})
      target_compile_options(${name}_${isa} PRIVATE ${LANE_FLAGS_${isa}})
      target_link_libraries(${name}_${isa} PRIVATE test_support)
      register_test(${name}_${isa} ${name}_${isa} ${isa})
    endforeach()
    continue()
  endif()
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_dependencies(${name} linksim)
  # Their Monte Carlo decoding is too slow for the fully sanitized baseline, which still meets that
  # code in the tests of the transmitter and of the turbo code.
  if(LINKSIM_SANITIZE AND name MATCHES "^test_(coded_modem|plp|pusch|pusch_mimo)_link$")
    register_test(${name} ${name} "")
  elseif(name MATCHES "_link$")
    foreach(isa IN LISTS LANE_ISAS)
      register_test(${name}_${isa} ${name} ${isa})
    endforeach()
  else()
    register_test(${name} ${name} "")
  endif()
endforeach()
