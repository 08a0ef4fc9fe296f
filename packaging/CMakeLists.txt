# The Debian packages lutra, lutra-chart-import and lutra-dev. `./dev package` builds them.
include(CMakePackageConfigHelpers)
set(cmake_folder lib/cmake/Lutra)

add_custom_command(
  OUTPUT lutra.1.gz
  COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/write_man_page.py lutra.1.gz
          ${CMAKE_CURRENT_SOURCE_DIR}/lutra.1.tail ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:lutra>
  DEPENDS lutra lutra.1.tail ${PROJECT_SOURCE_DIR}/cmake/write_man_page.py)
add_custom_target(package_parts DEPENDS lutra.1.gz LutraLutra LutraTasks LutraMain)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME runtime)
install(TARGETS lutra)
install(DIRECTORY ../etc ../vehicles DESTINATION share/lutra)
install(DIRECTORY ../docs/ DESTINATION share/doc/lutra/docs PATTERN Doxyfile EXCLUDE)
install(FILES ../README.md ../CHANGELOG.md ../CONTRIBUTING.md DESTINATION share/doc/lutra)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lutra.1.gz DESTINATION share/man/man1)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME lutra)
install(FILES lutra.rules DESTINATION share/polkit-1/rules.d RENAME 50-lutra.rules)
install(FILES lutra.service DESTINATION /lib/systemd/system)
install(FILES lutra.udev DESTINATION /lib/udev/rules.d RENAME 70-lutra.rules)
install(FILES vessel.ini service.conf DESTINATION /etc/lutra)

if(TARGET lutra-chart-import)
  install(TARGETS lutra-chart-import COMPONENT import)
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME dev)
install(TARGETS LutraLutra LutraTasks LutraMain EXPORT Lutra ARCHIVE DESTINATION lib/lutra)
install(EXPORT Lutra NAMESPACE Lutra:: FILE LutraTargets.cmake DESTINATION ${cmake_folder})
install(DIRECTORY ../src/ ${PROJECT_BINARY_DIR}/generated/imc DESTINATION include/lutra
        FILES_MATCHING PATTERN *.hpp PATTERN tasks EXCLUDE PATTERN page EXCLUDE)
install(DIRECTORY ../imc DESTINATION share/lutra)
install(DIRECTORY example DESTINATION share/doc/lutra-dev)
configure_package_config_file(../cmake/LutraConfig.cmake.in LutraConfig.cmake INSTALL_DESTINATION ${cmake_folder})
write_basic_package_version_file(LutraConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/LutraConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/LutraConfigVersion.cmake
              ../cmake/LutraFunctions.cmake ../cmake/generate_imc.py DESTINATION ${cmake_folder})
install(DIRECTORY ../cmake/catch2-3 DESTINATION ${cmake_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Lutra's maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "software for uncrewed boats that follow tagged fish")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                                WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME lutra)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The program of boats and shore stations, its profiles and its service.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_DEPENDS "adduser, iproute2, rsync")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS "polkitd, openssh-client, sudo")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS lutra-chart-import)
file(GLOB CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA debian/*)

set(CPACK_DEBIAN_IMPORT_PACKAGE_NAME lutra-chart-import)
set(CPACK_DEBIAN_IMPORT_DESCRIPTION "Makes charts from S-57 cells and GIS layers. A boat does not need it.")
set(CPACK_DEBIAN_IMPORT_PACKAGE_DEPENDS "lutra (= ${PROJECT_VERSION})")

set(CPACK_DEBIAN_DEV_PACKAGE_NAME lutra-dev)
set(CPACK_DEBIAN_DEV_DESCRIPTION "Headers, libraries and CMake files, for building it with your own tasks.")
string(JOIN ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "lutra (= ${PROJECT_VERSION})" g++ "cmake (>= 3.25)" make python3 catch2
       libfmt-dev libpugixml-dev libsqlite3-dev libssl-dev zlib1g-dev libbz2-dev libgeographiclib-dev libsocketcan-dev
       libgeos-dev libturbojpeg0-dev libcsv-dev libicu-dev libdeflate-dev
       libboost-url${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev)
include(CPack)
