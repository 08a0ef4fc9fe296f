lutra_part(console FLOOR 4 USES base imc logs mission runtime LINKS nlohmann_json::nlohmann_json pugixml::pugixml)
