lutra_part(tasks_mesh FLOOR 5 TASKS COLD USES base imc config storage devices link mesh runtime kit)
