lutra_part(scenario FLOOR 6 USES base imc config storage mission logs runtime world LINKS nlohmann_json::nlohmann_json)
