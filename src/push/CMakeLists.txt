lutra_part(push FLOOR 6 COLD USES base imc storage link fleet setup platform LINKS nlohmann_json::nlohmann_json)
