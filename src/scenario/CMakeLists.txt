lutra_part(scenario FLOOR 6 COLD USES base imc study config storage control mission link mesh fleet logs chart zones runtime world kit LINKS nlohmann_json::nlohmann_json)
