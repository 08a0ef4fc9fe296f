lutra_part(console FLOOR 4 USES base imc config logs mission health runtime LINKS nlohmann_json::nlohmann_json pugixml::pugixml)
