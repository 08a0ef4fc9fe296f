lutra_part(push FLOOR 6 COLD USES base storage fleet setup platform LINKS nlohmann_json::nlohmann_json)
