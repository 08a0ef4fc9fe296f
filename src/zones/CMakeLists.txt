lutra_part(zones FLOOR 2 USES base imc config storage chart)
