#pragma once

#include "runtime/camera_port.hpp"
#include "world/boat.hpp"

namespace lutra::world {

/// Cameras that see sky, hills that turn with the boat's heading, and a rippling sea. Each path looks another way.
/// One whose path ends in "mjpeg" is a cheap one: it gives JPEG files, with stray bytes in their headers.
class SimulatedCameras final : public Cameras {
public:
  explicit SimulatedCameras(std::shared_ptr<Boat> boat) : boat_{std::move(boat)} {}

  std::unique_ptr<Camera> open(const std::string& path, int width, int height) override;

private:
  std::shared_ptr<Boat> boat_;
};

}  // namespace lutra::world
