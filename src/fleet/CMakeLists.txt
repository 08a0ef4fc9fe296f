lutra_part(fleet FLOOR 2 COLD USES base imc config storage study chart zones routing link LINKS OpenSSL::Crypto pugixml::pugixml)
