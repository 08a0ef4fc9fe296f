lutra_part(health FLOOR 2 USES base imc config control mission)
