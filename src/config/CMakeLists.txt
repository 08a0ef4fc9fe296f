lutra_part(config FLOOR 1 USES base)
