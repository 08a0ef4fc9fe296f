lutra_part(fleet FLOOR 4 COLD USES base imc config storage study chart zones routing link agreement LINKS OpenSSL::Crypto pugixml::pugixml)
