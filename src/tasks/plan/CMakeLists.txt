lutra_part(tasks_plan FLOOR 5 TASKS COLD USES base imc mission routing runtime kit)
