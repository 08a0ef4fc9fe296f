lutra_part(control FLOOR 2 USES base imc)
