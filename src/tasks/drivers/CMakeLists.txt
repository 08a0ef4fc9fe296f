lutra_part(tasks_drivers FLOOR 5 TASKS USES base imc storage devices runtime kit)
