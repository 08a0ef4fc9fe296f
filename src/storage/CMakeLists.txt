lutra_part(storage FLOOR 1 USES base LINKS SQLite::SQLite3 OpenSSL::Crypto)
