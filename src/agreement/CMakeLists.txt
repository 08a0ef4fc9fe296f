lutra_part(agreement FLOOR 4 COLD USES base imc config storage study chart zones runtime kit)
