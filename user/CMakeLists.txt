# Every .cpp under this folder is built into lutra, and every *_test.cpp into the user's tests.
# To use a further library, add it after LINKS.
lutra_part(tasks_user FLOOR 5 TASKS
           USES base imc config storage navigation control mission health devices link logs runtime kit)
