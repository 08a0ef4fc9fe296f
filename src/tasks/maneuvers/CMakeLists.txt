lutra_part(tasks_maneuvers FLOOR 5 TASKS USES base imc mission runtime kit)
