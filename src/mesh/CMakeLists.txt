lutra_part(mesh FLOOR 2 USES base imc link LINKS nlohmann_json::nlohmann_json)
