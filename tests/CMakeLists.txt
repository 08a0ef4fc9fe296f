_lutra_find_catch2()
find_package(rapidcheck REQUIRED)
find_package(benchmark REQUIRED)

# Tests are not optimised: they spend their time in the libraries, and compile twice as fast.
add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC lutra_catch2)
target_compile_options(test_main PRIVATE -O0)

add_library(test_common INTERFACE)
target_include_directories(test_common INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_common INTERFACE lutra_catch2 lutra_testing)
target_compile_options(test_common INTERFACE -O0)

add_library(test_precompiled OBJECT ${PROJECT_BINARY_DIR}/generated/empty.cpp)
target_link_libraries(test_precompiled PRIVATE test_common)
target_precompile_headers(test_precompiled PRIVATE ${LUTRA_PRECOMPILED} <catch2/catch.hpp>)

function(lutra_tests name)
  add_executable(${name} ${ARGN} ${PROJECT_BINARY_DIR}/generated/empty.cpp)
  target_link_libraries(${name} PRIVATE test_main test_common)
  target_precompile_headers(${name} REUSE_FROM test_precompiled)
  lutra_link_tasks(${name})
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
lutra_tests(unit_tests ${sources} fuzz/parsers.cpp fuzz/servers.cpp)
lutra_unity(unit_tests ${sources})
target_link_libraries(unit_tests PRIVATE lutra_calibration lutra_platform lutra_push lutra_scenario rapidcheck ZLIB::ZLIB nlohmann_json::nlohmann_json)
add_test(NAME unit COMMAND unit_tests)
# Those on the public data are hidden from a plain run, and are skipped where that is missing.
add_test(NAME public_data WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
         COMMAND sh -c "test -d \"\${LUTRA_TEST_DATA:-../shared/data}\" || exit 77; exec \"$<TARGET_FILE:unit_tests>\" [data]")
set_tests_properties(public_data PROPERTIES SKIP_RETURN_CODE 77)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/user/*_test.cpp)
lutra_tests(user_tests ${sources})
add_test(NAME user COMMAND user_tests)

add_executable(fuzzer EXCLUDE_FROM_ALL fuzz/fuzzer.cpp fuzz/parsers.cpp fuzz/servers.cpp)
target_include_directories(fuzzer PRIVATE .)
target_link_libraries(fuzzer PRIVATE lutra_push lutra_shore lutra_scenario lutra_tracking nlohmann_json::nlohmann_json)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

add_library(dcd_pulses MODULE system/dcd_pulses.cpp)
set_target_properties(dcd_pulses PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The live tests mostly wait, but must not be kept waiting. So the offline ones run beside them, at the lowest priority.
set(system_tests ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/system/run.py $<TARGET_FILE:lutra> --group)
add_test(NAME system_live COMMAND ${system_tests} live)
add_test(NAME system_offline COMMAND nice -n 19 ${system_tests} offline)
add_test(NAME system_alone COMMAND ${system_tests} alone)
set_tests_properties(system_alone PROPERTIES RUN_SERIAL ON)

file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cpp)
add_executable(benchmarks ${sources})
target_link_libraries(benchmarks PRIVATE lutra_platform lutra_logs benchmark::benchmark_main)

add_executable(route_benchmark benchmarks/routes/route_benchmark.cpp)
target_link_libraries(route_benchmark PRIVATE lutra_routing Boost::headers)
add_executable(census_benchmark benchmarks/census/census_benchmark.cpp)
target_link_libraries(census_benchmark PRIVATE lutra_hunt)
add_dependencies(benchmarks route_benchmark census_benchmark)

add_executable(tracker_benchmark benchmarks/tracker/tracker_benchmark.cpp)
target_link_libraries(tracker_benchmark PRIVATE lutra_tracking)
add_dependencies(benchmarks tracker_benchmark)
