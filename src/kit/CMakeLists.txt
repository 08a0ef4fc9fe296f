lutra_part(kit FLOOR 4 USES base imc control devices link mission runtime)
