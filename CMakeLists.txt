cmake_minimum_required(VERSION 3.25)
project(Lutra VERSION 0.1.0 LANGUAGES CXX)

option(LUTRA_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
set(LUTRA_IMC_XML "" CACHE FILEPATH "A complete IMC.xml to build against, in place of imc/standard.xml")
set(LUTRA_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

file(GLOB parts CONFIGURE_DEPENDS src/*/CMakeLists.txt src/tasks/*/CMakeLists.txt)
foreach(part IN LISTS parts)
  cmake_path(GET part PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
add_subdirectory(user)
add_subdirectory(programs/lutra)
add_subdirectory(programs/chart-import)

if(LUTRA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
