lutra_part(routing FLOOR 2 USES base imc config storage control mission chart zones LINKS ZLIB::ZLIB nlohmann_json::nlohmann_json)
