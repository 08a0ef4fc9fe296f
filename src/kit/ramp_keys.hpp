#pragma once

#include "control/thrust_ramp.hpp"
#include "runtime/task.hpp"

namespace lutra::kit {

/// `Thrust Ramp Time` and `Thrust Reversal Rest` of [General]. Declare it as a member of a task.
class RampKeys {
public:
  explicit RampKeys(Task* task)
      : rise_s_{task,
                "Thrust Ramp Time",
                {.initial = control::RampSettings{}.rise_s,
                 .unit = "s",
                 .about = "From no thrust to full thrust. Less thrust is always given at once",
                 .min = 0,
                 .max = 4,
                 .lookup = Lookup::general}},
        rest_s_{task,
                "Thrust Reversal Rest",
                {.initial = control::RampSettings{}.rest_s,
                 .unit = "s",
                 .about = "How long a motor rests between ahead and astern",
                 .min = 0,
                 .max = 2,
                 .lookup = Lookup::general}} {}

  control::RampSettings settings() const { return {rise_s_, rest_s_}; }

private:
  Parameter<double> rise_s_;
  Parameter<double> rest_s_;
};

}  // namespace lutra::kit
