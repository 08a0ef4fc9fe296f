lutra_part(tasks_navigation FLOOR 5 TASKS COLD USES base imc storage control navigation runtime kit)
