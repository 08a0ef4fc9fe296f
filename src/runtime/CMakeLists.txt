lutra_part(runtime FLOOR 3 USES base imc config storage health logs LINKS pugixml::pugixml)
