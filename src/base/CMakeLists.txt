set(release ${PROJECT_BINARY_DIR}/generated/version.cpp)
add_custom_target(
  lutra_release
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} -DOUT=${release} -P
          ${PROJECT_SOURCE_DIR}/cmake/write_release.cmake
  BYPRODUCTS ${release})
lutra_part(base FLOOR 0 LINKS ${GEOGRAPHICLIB} ${LIBCSV} Boost::headers ${BOOST_URL} ICU::i18n ICU::uc SOURCES ${release})
add_dependencies(lutra_base lutra_release)
