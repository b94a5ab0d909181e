# A file's bytes as the body of a C array.
function(read_as_array path out)
  file(READ ${PROJECT_SOURCE_DIR}/${path} digits HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${digits}")
  set(${out} "${bytes}" PARENT_SCOPE)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
endfunction()

# Writes that to generated/PATH.inc.
function(embed_file path)
  read_as_array(${path} bytes)
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${path}.inc CONTENT "${bytes}\n" @ONLY)
endfunction()

# Writes generated/scenarios.inc, with {"LINK/NAME", text} for each scenario.
function(embed_scenarios)
  file(GLOB paths RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS scenarios/*/*.yaml)
  set(rows "")
  foreach(path IN LISTS paths)
    read_as_array(${path} bytes)
    string(REGEX REPLACE "^scenarios/(.*)\\.yaml$" "\\1" name ${path})
    string(APPEND rows "{\"${name}\", (const char[]){${bytes} 0}},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/scenarios.inc CONTENT "${rows}" @ONLY)
endfunction()
