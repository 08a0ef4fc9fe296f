# What a project outside the tree calls, whether it has Lutra by find_package() or by FetchContent.
# The target Lutra::Lutra says where Lutra's files are, in its properties LUTRA_SHARE and LUTRA_GENERATOR.

# lutra_add_tasks(NAME SOURCES files... [MESSAGES files...] [DELIVERY file])
# A library of your own tasks, and of your own messages in IMC's schema. One executable takes one that has MESSAGES.
function(lutra_add_tasks name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DELIVERY" "SOURCES;MESSAGES")
  add_library(${name} OBJECT ${arg_SOURCES})
  target_link_libraries(${name} PUBLIC Lutra::Lutra)
  if(NOT arg_MESSAGES)
    return()
  endif()

  get_target_property(share Lutra::Lutra LUTRA_SHARE)
  get_target_property(generator Lutra::Lutra LUTRA_GENERATOR)
  file(GLOB extra ${share}/imc/*.xml)
  list(REMOVE_ITEM extra ${share}/imc/standard.xml)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/${name}_generated)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${generator} ${extra} ${arg_MESSAGES} ${arg_DELIVERY})
  execute_process(
    COMMAND ${Python3_EXECUTABLE} ${generator} --standard ${share}/imc/standard.xml --extra ${extra}
            --user ${arg_MESSAGES} --delivery ${share}/imc/delivery.ini ${arg_DELIVERY} --out ${generated}/imc
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMAND_ERROR_IS_FATAL ANY)
  # These tables define all that the library's own do, so the linker leaves those in the archive.
  target_sources(${name} PRIVATE ${generated}/imc/tables.cpp)
  set_source_files_properties(${generated}/imc/tables.cpp PROPERTIES COMPILE_OPTIONS -Wno-invalid-offsetof)
  target_include_directories(${name} BEFORE PUBLIC ${generated})
endfunction()

# lutra_add_executable(NAME TASKS libraries...)
# All of `lutra`, and those tasks, as bin/NAME. The project's etc/ and vehicles/ are laid over Lutra's in share/lutra/.
function(lutra_add_executable name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "TASKS")
  _lutra_program(${name} "" ${arg_TASKS} Lutra::Main)
  get_target_property(share Lutra::Lutra LUTRA_SHARE)
  set(own_patterns ${PROJECT_SOURCE_DIR}/etc/* ${PROJECT_SOURCE_DIR}/vehicles/*)
  file(GLOB_RECURSE own RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${own_patterns})
  file(GLOB_RECURSE files RELATIVE ${share} ${share}/etc/* ${share}/vehicles/*)
  foreach(file IN LISTS files own)
    set(from ${share})
    if(file IN_LIST own)
      set(from ${PROJECT_SOURCE_DIR})
    endif()
    configure_file(${from}/${file} ${PROJECT_BINARY_DIR}/share/lutra/${file} COPYONLY)
  endforeach()
endfunction()

# lutra_add_tests(NAME SOURCES files... TASKS libraries...)
# Catch2 tests that may use TaskBench, as bin/NAME and for ctest.
function(lutra_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;TASKS")
  _lutra_find_catch2()
  _lutra_program(${name} "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n" ${arg_TASKS} lutra_catch2)
  target_sources(${name} PRIVATE ${arg_SOURCES})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

# Makes the target lutra_catch2, which gives <catch2/catch.hpp> whether Catch2 2 or 3 is installed.
function(_lutra_find_catch2)
  if(TARGET lutra_catch2)
    return()
  endif()
  find_package(Catch2 REQUIRED GLOBAL)
  add_library(lutra_catch2 INTERFACE)
  target_link_libraries(lutra_catch2 INTERFACE Catch2::Catch2)
  if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
    target_include_directories(lutra_catch2 SYSTEM INTERFACE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/catch2-3)
  endif()
endfunction()

function(_lutra_program name main)
  file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/${name}_main.cpp CONTENT "${main}")
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}_main.cpp)
  # Nothing calls a task by name, so the linker must be told to keep them all.
  target_link_libraries(${name} PRIVATE ${ARGN} $<LINK_LIBRARY:WHOLE_ARCHIVE,Lutra::Tasks> Lutra::Lutra)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()
