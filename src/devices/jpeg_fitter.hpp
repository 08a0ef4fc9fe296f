#pragma once

#include "base/picture.hpp"

namespace lutra::devices {

/// Makes a camera's pictures into JPEG files of at most a given size, by lowering the quality and halving the sides.
class JpegFitter {
public:
  /// It is larger than `max_bytes` only if the smallest picture is. @throws Error for a picture that is damaged.
  Bytes fit(const Picture& picture, std::size_t max_bytes);

private:
  int step_ = 0;  // Successive pictures are alike, so each starts at the last one's size and quality.
};

}  // namespace lutra::devices
