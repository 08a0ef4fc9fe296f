lutra_part(study FLOOR 2 USES base imc LINKS ICU::i18n ICU::uc)
