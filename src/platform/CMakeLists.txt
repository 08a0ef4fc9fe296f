lutra_part(platform FLOOR 4 USES base health runtime LINKS Boost::headers OpenSSL::SSL ${SOCKETCAN} ${GPIOD})
if(LUTRA_SANITIZE MATCHES thread)
  target_compile_options(lutra_platform PRIVATE -Wno-tsan)
endif()
# Beast takes twice as long to compile at -O2, and the kernel does most of its work.
set_source_files_properties(web_server.cpp web_socket.cpp PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
