lutra_part(hunt FLOOR 2 USES base imc control mission chart planning tracking)
