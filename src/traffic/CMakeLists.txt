lutra_part(traffic FLOOR 2 USES base imc control mission chart zones routing)
