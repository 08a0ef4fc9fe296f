lutra_part(config FLOOR 1 COLD USES base)
