lutra_part(tasks_shore FLOOR 5 TASKS COLD USES base imc storage study history runtime kit shore)
