lutra_part(tasks_control FLOOR 5 TASKS COLD USES base imc control mission runtime kit)
