lutra_part(platform FLOOR 4 USES base health runtime LINKS Boost::headers ${SOCKETCAN} ${GPIOD})
if(LUTRA_SANITIZE MATCHES thread)
  target_compile_options(lutra_platform PRIVATE -Wno-tsan)
endif()
