lutra_part(tasks_tracking FLOOR 5 TASKS USES base imc control mission tracking hunt runtime kit)
