lutra_part(storage FLOOR 1 COLD USES base LINKS SQLite::SQLite3 OpenSSL::Crypto)
