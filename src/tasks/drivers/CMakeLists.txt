lutra_part(tasks_drivers FLOOR 5 TASKS COLD USES base imc storage control devices runtime kit)
