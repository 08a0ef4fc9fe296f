lutra_part(link FLOOR 2 USES base imc)
