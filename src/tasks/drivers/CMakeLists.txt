lutra_part(tasks_drivers FLOOR 5 TASKS COLD USES base imc storage study control devices runtime kit)
