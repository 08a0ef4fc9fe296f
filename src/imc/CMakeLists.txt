set(definitions ${PROJECT_SOURCE_DIR}/imc)
set(standard ${definitions}/standard.xml)
if(LUTRA_IMC_XML)
  set(standard ${LUTRA_IMC_XML})
endif()
file(GLOB extra CONFIGURE_DEPENDS ${definitions}/*.xml)
list(REMOVE_ITEM extra ${definitions}/standard.xml)
file(GLOB user CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/user/imc/*.xml)
file(GLOB delivery CONFIGURE_DEPENDS ${definitions}/delivery.ini ${PROJECT_SOURCE_DIR}/user/imc/delivery.ini)
set(generator ${PROJECT_SOURCE_DIR}/cmake/generate_imc.py)
set(generated ${PROJECT_BINARY_DIR}/generated/imc)

# The definitions decide which headers exist, so the build generates them while it plans, and plans again at a change.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${generator} ${standard} ${extra} ${user} ${delivery})
execute_process(
  COMMAND ${Python3_EXECUTABLE} ${generator} --standard ${standard} --extra ${extra} --user ${user}
          --delivery ${delivery} --out ${generated}
  COMMAND_ERROR_IS_FATAL ANY)

lutra_part(imc FLOOR 1 USES base LINKS pugixml::pugixml nlohmann_json::nlohmann_json SOURCES ${generated}/tables.cpp)
if(LUTRA_SANITIZE MATCHES address)
  target_compile_definitions(lutra_imc PRIVATE LUTRA_FREES_AT_ONCE)
endif()
