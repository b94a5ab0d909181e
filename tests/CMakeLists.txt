include_directories(${PROJECT_SOURCE_DIR})
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC api PkgConfig::CMOCKA)
target_compile_definitions(test_support PUBLIC
  SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  LINKSIM="$<TARGET_FILE:linksim>"
  HAS_MPI=$<AND:$<BOOL:${LINKSIM_MPI}>,$<BOOL:${MPI_C_FOUND}>>
  SANITIZED=$<BOOL:${LINKSIM_SANITIZE}>
  SAMPLE_DIVISOR=$<IF:$<BOOL:${LINKSIM_SANITIZE}>,8,1>)

# Further arguments are variables for its environment.
function(register_test name program)
  add_test(NAME ${name} COMMAND ${program})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900
                                          ENVIRONMENT "LINKSIM_ISA=;OMP_WAIT_POLICY=passive;${ARGN}")
endfunction()

# test_*_lanes.c is built for each instruction set. test_*_link.c runs in full with the best one, and
# with fewer trials, which tolerances follow, with the narrower ones.
set(narrow_isas ${LANE_ISAS})
list(POP_BACK narrow_isas)
file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS test_sources)
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "_lanes$")
    foreach(isa IN LISTS LANE_ISAS)
      add_executable(${name}_${isa} ${source})
      target_compile_options(${name}_${isa} PRIVATE ${LANE_FLAGS_${isa}})
      target_link_libraries(${name}_${isa} PRIVATE test_support)
      register_test(${name}_${isa} ${name}_${isa} LINKSIM_ISA=${isa})
    endforeach()
    continue()
  endif()
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_dependencies(${name} linksim)
  register_test(${name} ${name})
  # Monte Carlo decoding is too slow for the fully sanitized baseline, which still meets that code in
  # the tests of the transmitters and of the codes.
  if(name MATCHES "_link$" AND NOT (LINKSIM_SANITIZE AND name MATCHES "coded_modem|pusch(_mimo)?_link|plp"))
    foreach(isa IN LISTS narrow_isas)
      register_test(${name}_${isa} ${name} LINKSIM_ISA=${isa} LINKSIM_TEST_BRIEFLY=1)
    endforeach()
  endif()
endforeach()

add_subdirectory(plugins)

# A sanitized library does not load into a plain Python.
if(NOT LINKSIM_SANITIZE)
  find_program(LINKSIM_PYTHON python3 HINTS /usr/bin REQUIRED DOC "The Python that runs pytest")
  register_test(pytest "${LINKSIM_PYTHON};-m;pytest;-q;-rpfEs;--color=no"
                LINKSIM_LIBRARY=$<TARGET_FILE:library>)
  set_tests_properties(pytest PROPERTIES WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COST 30)
endif()

foreach(target scenario results points)
  add_executable(fuzz_${target} fuzz/${target}.c)
  target_link_libraries(fuzz_${target} PRIVATE engine)
  if(LINKSIM_FUZZ)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  else()
    file(GLOB seeds CONFIGURE_DEPENDS fuzz/seeds/${target}/*)
    target_sources(fuzz_${target} PRIVATE fuzz/replay.c)
    add_test(NAME fuzz_${target} COMMAND fuzz_${target} ${seeds})
  endif()
endforeach()
