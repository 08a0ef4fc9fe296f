# Debian 12's libgdal-dev cannot be installed beside Boost 1.81, so `dev` unpacks its headers into the cache.
find_path(GDAL_HEADERS gdal.h PATH_SUFFIXES gdal
          PATHS $ENV{XDG_CACHE_HOME}/lutra/gdal/usr/include $ENV{HOME}/.cache/lutra/gdal/usr/include)
find_library(GDAL NAMES gdal libgdal.so.32)
if(NOT GDAL_HEADERS OR NOT GDAL)
  message(WARNING "GDAL was not found, so `lutra chart import` will not work")
  return()
endif()

lutra_part(chart_import FLOOR 7 COLD USES base chart LINKS ${GDAL} ZLIB::ZLIB CLI11::CLI11)
target_include_directories(lutra_chart_import SYSTEM PRIVATE ${GDAL_HEADERS})

add_executable(lutra-chart-import ${PROJECT_BINARY_DIR}/generated/empty.cpp)
target_link_libraries(lutra-chart-import PRIVATE lutra_chart_import)
