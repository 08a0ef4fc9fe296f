lutra_part(link FLOOR 2 USES base imc config storage logs LINKS OpenSSL::Crypto ZLIB::ZLIB nlohmann_json::nlohmann_json)
