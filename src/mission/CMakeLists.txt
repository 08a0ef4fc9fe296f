lutra_part(mission FLOOR 2 COLD USES base imc storage control)
