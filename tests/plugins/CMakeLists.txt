# The C examples and the tests' plug-ins. They see linksim.h as an installed program would.
add_library(example_plugin MODULE ${PROJECT_SOURCE_DIR}/examples/plugin.c)
add_library(echo_plugin MODULE echo.c)
add_executable(run_study ${PROJECT_SOURCE_DIR}/examples/run_study.c)
target_link_libraries(run_study PRIVATE library)
set_target_properties(example_plugin echo_plugin PROPERTIES PREFIX "")
foreach(target example_plugin echo_plugin run_study)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/sim/api)
endforeach()

foreach(test test_plugins test_own_receivers_link test_library)
  add_dependencies(${test} example_plugin echo_plugin)
  target_link_libraries(${test} PRIVATE ${CMAKE_DL_LIBS})
  target_compile_definitions(${test} PRIVATE
    PLUGINS="${CMAKE_CURRENT_BINARY_DIR}" LIBRARY="$<TARGET_FILE:library>" COMPILER="${CMAKE_C_COMPILER}")
endforeach()
add_dependencies(test_plugins library)
add_dependencies(test_library run_study)
