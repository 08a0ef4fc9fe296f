lutra_part(testing FLOOR 6 USES base imc config storage logs runtime world)
