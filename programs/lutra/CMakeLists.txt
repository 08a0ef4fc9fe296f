lutra_part(program FLOOR 7 COLD USES base imc config storage study setup fleet devices control mission health link logs calibration chart routing tracking report history runtime platform world kit agreement shore scenario push
           LINKS CLI11::CLI11 nlohmann_json::nlohmann_json)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()
add_executable(lutra ${PROJECT_BINARY_DIR}/generated/empty.cpp)
target_link_libraries(lutra PRIVATE lutra_program)
lutra_link_tasks(lutra)
if(TARGET lutra-chart-import)
  add_dependencies(lutra lutra-chart-import)
endif()
