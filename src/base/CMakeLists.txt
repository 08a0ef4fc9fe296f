lutra_part(base FLOOR 0 LINKS ${GEOGRAPHICLIB} ${LIBCSV} Boost::headers ${BOOST_URL} ICU::i18n ICU::uc)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS LUTRA_VERSION="${PROJECT_VERSION}")
