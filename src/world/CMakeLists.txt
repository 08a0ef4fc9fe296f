lutra_part(world FLOOR 4 USES base imc control mission chart runtime)
