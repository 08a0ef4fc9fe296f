#pragma once

#include "runtime/camera_port.hpp"

namespace lutra::platform {

/// Cameras by V4L2, in Motion JPEG or YUYV.
class LinuxCameras final : public Cameras {
public:
  std::unique_ptr<Camera> open(const std::string& path, int width, int height) override;
};

}  // namespace lutra::platform
