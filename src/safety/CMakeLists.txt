lutra_part(safety FLOOR 2 USES base imc config storage control mission health)
