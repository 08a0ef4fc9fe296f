lutra_part(mesh FLOOR 2 USES base imc control link mission LINKS nlohmann_json::nlohmann_json)
