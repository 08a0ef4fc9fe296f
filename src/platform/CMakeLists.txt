lutra_part(platform FLOOR 4 COLD USES base health runtime LINKS Boost::headers OpenSSL::SSL ${SOCKETCAN})
if(LUTRA_SANITIZE MATCHES thread)
  target_compile_options(lutra_platform PRIVATE -Wno-tsan)
endif()
