lutra_part(devices FLOOR 2 USES base imc LINKS ${TURBOJPEG})
