#pragma once

#include "base/bytes.hpp"

namespace lutra {

/// One picture, as a camera gives it.
struct Picture {
  enum class Format { jpeg, yuyv };

  Format format = Format::jpeg;
  int width = 0;
  int height = 0;
  int row_bytes = 0;  ///< Of YUYV.
  Bytes bytes;
};

}  // namespace lutra
