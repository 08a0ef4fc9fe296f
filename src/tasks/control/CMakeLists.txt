lutra_part(tasks_control FLOOR 5 TASKS USES base imc control runtime kit)
