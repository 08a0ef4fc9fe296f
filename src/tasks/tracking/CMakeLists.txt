lutra_part(tasks_tracking FLOOR 5 TASKS USES base imc study control mission tracking hunt runtime kit)
