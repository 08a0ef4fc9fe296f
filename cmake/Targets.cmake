# Everything that all parts compile with. They share precompiled headers, so their flags must agree.
add_library(lutra_common INTERFACE)
target_include_directories(lutra_common INTERFACE ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(lutra_common INTERFACE fmt::fmt Threads::Threads)

file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/empty.cpp CONTENT "")
set(LUTRA_PRECOMPILED
    <algorithm> <array> <atomic> <chrono> <cmath> <deque> <filesystem> <functional> <map> <memory> <mutex> <optional>
    <set> <span> <string> <vector> <fmt/format.h>)
set(LUTRA_COLD_OPTIONS $<$<CONFIG:Release>:-O1>)
# g++ 14 refuses a header that was precompiled at another level of optimisation.
foreach(target lutra_precompiled lutra_precompiled_cold)
  add_library(${target} OBJECT ${PROJECT_BINARY_DIR}/generated/empty.cpp)
  target_link_libraries(${target} PRIVATE lutra_common)
  target_precompile_headers(${target} PRIVATE ${LUTRA_PRECOMPILED})
endforeach()
target_compile_options(lutra_precompiled_cold PRIVATE ${LUTRA_COLD_OPTIONS})

# Compiles a target's sources in batches that share their headers and templates. A batch stays within one folder, so
# private names need differ only there. The files in LUTRA_EDITED are compiled alone.
function(lutra_unity target)
  set(batch_size 16)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    math(EXPR batch "0${count_${folder}} / ${batch_size}")
    math(EXPR count_${folder} "0${count_${folder}} + 1")
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
    if(NOT name IN_LIST LUTRA_EDITED)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder}_${batch})
    endif()
  endforeach()
endfunction()

# lutra_part(NAME FLOOR n [TASKS] [COLD] [USES parts...] [LINKS libraries...] [SOURCES extra...])
# Makes the current folder's sources the target lutra_NAME. check_includes.py reads FLOOR and USES from the call.
# TASKS makes an object library, since a linker drops an archive's members that nothing calls.
# COLD is for a part in which a run spends little time. It is optimised less, and so compiles a third faster.
function(lutra_part name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "TASKS;COLD" "FLOOR" "USES;LINKS;SOURCES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "_test\\.cpp$")
  if(arg_TASKS)
    add_library(lutra_${name} OBJECT ${sources} ${arg_SOURCES} ${PROJECT_BINARY_DIR}/generated/empty.cpp)
    set_property(GLOBAL APPEND PROPERTY LUTRA_TASK_FAMILIES lutra_${name})
  else()
    add_library(lutra_${name} STATIC ${sources} ${arg_SOURCES})
    set_property(GLOBAL APPEND PROPERTY LUTRA_PARTS lutra_${name})
  endif()
  list(TRANSFORM arg_USES PREPEND lutra_)
  target_link_libraries(lutra_${name} PUBLIC lutra_common ${arg_USES} PRIVATE ${arg_LINKS})
  if(arg_COLD)
    target_precompile_headers(lutra_${name} REUSE_FROM lutra_precompiled_cold)
    target_compile_options(lutra_${name} PRIVATE ${LUTRA_COLD_OPTIONS})
  else()
    target_precompile_headers(lutra_${name} REUSE_FROM lutra_precompiled)
  endif()
  if(NOT name STREQUAL tasks_user)
    lutra_unity(lutra_${name} ${sources})
  endif()
endfunction()

# Links every task family, and the user's own, into an executable.
function(lutra_link_tasks target)
  get_property(families GLOBAL PROPERTY LUTRA_TASK_FAMILIES)
  target_link_libraries(${target} PRIVATE ${families})
endfunction()
