lutra_part(tasks_shore FLOOR 5 TASKS USES base imc storage history runtime kit shore)
