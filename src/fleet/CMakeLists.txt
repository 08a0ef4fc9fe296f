lutra_part(fleet FLOOR 2 COLD USES base imc config storage study chart link LINKS OpenSSL::Crypto pugixml::pugixml)
