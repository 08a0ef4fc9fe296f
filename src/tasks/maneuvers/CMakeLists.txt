lutra_part(tasks_maneuvers FLOOR 5 TASKS COLD USES base imc mission routing runtime kit)
