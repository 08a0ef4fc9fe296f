#pragma once

#include <memory>
#include <string>

#include "base/picture.hpp"

namespace lutra {

/// A camera that is running. Destroying it stops it.
class Camera {
public:
  virtual ~Camera() = default;

  /// The newest picture. It may wait a few seconds for one, so offload it. @throws Error
  virtual Picture grab() = 0;
};

class Cameras {
public:
  static constexpr std::string_view port_name = "cameras";
  virtual ~Cameras() = default;

  /// The camera chooses the size that is nearest to the one asked for. It may wait, so offload it. @throws Error
  virtual std::unique_ptr<Camera> open(const std::string& path, int width, int height) = 0;
};

}  // namespace lutra
