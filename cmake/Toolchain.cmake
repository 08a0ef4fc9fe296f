set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

# Without fused multiply-adds a seed gives the same bytes at every optimisation level.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow=local -Wnon-virtual-dtor -Werror)
# Naming only some fields is how messages are written, and g++ 12 sees overlaps in std::string that are not there.
add_compile_options(-Wno-missing-field-initializers -Wno-restrict)
add_compile_definitions(_GLIBCXX_ASSERTIONS)

# g++ spends a twentieth of its time collecting garbage, unless it may use this many KiB first.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288>")

if(LUTRA_SANITIZE)
  add_compile_options(-fsanitize=${LUTRA_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -w)
  add_link_options(-fsanitize=${LUTRA_SANITIZE})
endif()

find_program(MOLD mold)
# A cross compiler does not find it.
if(MOLD AND NOT CMAKE_CROSSCOMPILING)
  # Start-up code and the paths of errors are kept together, so that a running vessel maps fewer pages.
  add_link_options(-fuse-ld=mold LINKER:--gc-sections,-z,keep-text-section-prefix)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER
      env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()
