lutra_part(history FLOOR 2 COLD USES base imc study storage LINKS nlohmann_json::nlohmann_json)
