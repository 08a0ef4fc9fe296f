lutra_part(mission FLOOR 2 USES base imc storage control)
