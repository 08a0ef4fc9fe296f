lutra_part(world FLOOR 4 USES base imc health chart runtime LINKS ${TURBOJPEG})
