lutra_part(kit FLOOR 4 COLD USES base imc config storage devices control mission chart routing runtime)
