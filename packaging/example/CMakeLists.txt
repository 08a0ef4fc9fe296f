# A lab's own Lutra. Copy this folder, then: cmake -B build && cmake --build build
cmake_minimum_required(VERSION 3.25)
project(OurBoat LANGUAGES CXX)

set(LUTRA_GIT "" CACHE STRING "A git URL to build Lutra from, in place of the installed lutra-dev")
set(LUTRA_GIT_TAG main CACHE STRING "Its commit or tag")
if(LUTRA_GIT)
  include(FetchContent)
  FetchContent_Declare(Lutra GIT_REPOSITORY ${LUTRA_GIT} GIT_TAG ${LUTRA_GIT_TAG})
  FetchContent_MakeAvailable(Lutra)
else()
  find_package(Lutra 0.1 REQUIRED)
endif()

lutra_add_tasks(our_tasks SOURCES odometer.cpp MESSAGES messages.xml)
lutra_add_executable(our-boat TASKS our_tasks)

enable_testing()
lutra_add_tests(our_tests SOURCES odometer_test.cpp TASKS our_tasks)
