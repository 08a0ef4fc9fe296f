lutra_part(history FLOOR 2 USES base imc storage LINKS nlohmann_json::nlohmann_json)
