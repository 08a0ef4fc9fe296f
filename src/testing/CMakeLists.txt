lutra_part(testing FLOOR 6 COLD USES base imc config storage logs runtime world)
