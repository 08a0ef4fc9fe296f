lutra_part(report FLOOR 3 COLD USES base imc storage logs chart study tracking)
