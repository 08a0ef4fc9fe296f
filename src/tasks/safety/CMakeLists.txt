lutra_part(tasks_safety FLOOR 5 TASKS COLD USES base imc config storage control mission safety routing traffic runtime kit)
