lutra_part(tasks_simulators FLOOR 5 TASKS USES base imc study storage chart runtime world kit)
