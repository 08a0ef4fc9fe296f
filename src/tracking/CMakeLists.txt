lutra_part(tracking FLOOR 2 USES base imc config study logs LINKS Eigen3::Eigen nlohmann_json::nlohmann_json)
