lutra_part(tasks_navigation FLOOR 5 TASKS USES base imc control navigation runtime kit)
