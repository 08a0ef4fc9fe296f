lutra_part(tasks_transports FLOOR 5 TASKS COLD USES base imc config storage health link logs runtime kit shore)
