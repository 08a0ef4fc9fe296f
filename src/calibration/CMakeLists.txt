lutra_part(calibration FLOOR 2 COLD USES base imc config control mission logs LINKS Eigen3::Eigen)
