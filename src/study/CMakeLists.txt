lutra_part(study FLOOR 2 USES base imc)
