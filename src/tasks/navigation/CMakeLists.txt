lutra_part(tasks_navigation FLOOR 5 TASKS USES base imc storage control navigation runtime kit)
