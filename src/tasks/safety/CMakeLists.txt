lutra_part(tasks_safety FLOOR 5 TASKS COLD USES base imc config storage control mission safety chart zones routing traffic runtime kit)
