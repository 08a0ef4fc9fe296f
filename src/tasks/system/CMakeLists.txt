lutra_part(tasks_system FLOOR 5 TASKS COLD USES base imc storage health link runtime kit agreement)
