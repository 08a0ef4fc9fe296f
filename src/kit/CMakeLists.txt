lutra_part(kit FLOOR 4 USES base imc control link mission runtime)
