lutra_part(kit FLOOR 4 COLD USES base imc config storage study devices control mission chart zones routing runtime)
