lutra_part(navigation FLOOR 2 USES base imc LINKS Eigen3::Eigen)
