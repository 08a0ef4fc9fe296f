lutra_part(logs FLOOR 2 USES base imc storage LINKS ZLIB::ZLIB ${LIBDEFLATE} BZip2::BZip2 nlohmann_json::nlohmann_json)
