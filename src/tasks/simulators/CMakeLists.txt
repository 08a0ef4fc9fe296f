lutra_part(tasks_simulators FLOOR 5 TASKS COLD USES base imc study storage chart runtime world kit)
