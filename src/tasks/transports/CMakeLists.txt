lutra_part(tasks_transports FLOOR 5 TASKS USES base imc storage link logs runtime kit console)
