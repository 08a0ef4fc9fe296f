lutra_part(world FLOOR 4 USES base imc control mission health chart runtime)
