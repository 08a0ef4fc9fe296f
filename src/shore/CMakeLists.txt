find_program(NPM npm REQUIRED)
set(modules ${PROJECT_SOURCE_DIR}/node_modules)
add_custom_command(
  OUTPUT ${modules}/.package-lock.json
  COMMAND ${NPM} ci --prefer-offline --loglevel=error
  DEPENDS ${PROJECT_SOURCE_DIR}/package-lock.json
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_custom_target(page_tools DEPENDS ${modules}/.package-lock.json)

file(GLOB_RECURSE page CONFIGURE_DEPENDS page/*)
set(embedded ${PROJECT_BINARY_DIR}/generated/page_files.cpp)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/embed_page.py ${modules}/.bin/esbuild
          ${CMAKE_CURRENT_SOURCE_DIR}/page ${embedded}
  DEPENDS ${page} page_tools ${modules}/.package-lock.json ${PROJECT_SOURCE_DIR}/cmake/embed_page.py)

lutra_part(shore FLOOR 4 COLD USES base imc study config storage logs mission health chart zones tracking hunt report runtime agreement
           LINKS nlohmann_json::nlohmann_json OpenSSL::Crypto SOURCES ${embedded})
