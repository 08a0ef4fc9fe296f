lutra_part(navigation FLOOR 2 USES base imc control LINKS Eigen3::Eigen)
