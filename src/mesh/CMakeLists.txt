lutra_part(mesh FLOOR 2 USES base imc control link LINKS nlohmann_json::nlohmann_json)
