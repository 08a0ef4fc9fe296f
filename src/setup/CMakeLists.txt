lutra_part(setup FLOOR 2 COLD USES base config storage)
