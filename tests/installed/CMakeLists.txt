# A user's project, which .ci/manual builds against each installation.
cmake_minimum_required(VERSION 3.25)
project(use LANGUAGES C)
find_package(linksim 0.2 REQUIRED)
add_executable(use use.c)
target_link_libraries(use PRIVATE linksim::linksim)
