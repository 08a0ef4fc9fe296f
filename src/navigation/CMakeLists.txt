lutra_part(navigation FLOOR 2 USES base imc config storage control LINKS Eigen3::Eigen)
