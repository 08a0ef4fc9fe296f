lutra_part(tasks_tracking FLOOR 5 TASKS COLD USES base imc study control storage mission safety tracking hunt runtime kit)
