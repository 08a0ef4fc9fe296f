lutra_part(hunt FLOOR 2 USES base imc study control mission chart planning tracking)
