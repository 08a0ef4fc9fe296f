lutra_part(tasks_health FLOOR 5 TASKS COLD USES base imc config storage health runtime kit)
