lutra_part(hunt FLOOR 2 USES base imc storage study control mission safety chart routing tracking)
