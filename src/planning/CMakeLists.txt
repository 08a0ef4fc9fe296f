lutra_part(planning FLOOR 2 USES base imc storage control mission chart LINKS ZLIB::ZLIB)
