#pragma once

#include "base/error.hpp"

namespace lutra::calibration {

/// The logs are readable, but cannot tell a number. The text says why.
class Refusal : public Error {
public:
  using Error::Error;
};

}  // namespace lutra::calibration
