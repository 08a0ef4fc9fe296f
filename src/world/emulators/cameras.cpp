#include "world/emulators/cameras.hpp"

#include "base/random.hpp"

namespace lutra::world {
namespace {

class SimulatedCamera final : public Camera {
public:
  SimulatedCamera(std::shared_ptr<Boat> boat, Random random, int width, int height)
      : boat_{std::move(boat)}, random_{random}, width_{width / 2 * 2}, height_{height} {}

  Picture grab() override {
    constexpr double view_rad = 1.2;
    const double heading_rad = boat_->truth().motion.heading_rad + mounted_rad_;
    std::vector<int> skyline(width_ / 2);
    for (int pair = 0; pair < width_ / 2; ++pair) {
      const double bearing_rad = heading_rad + view_rad * (2.0 * pair / width_ - 0.5);
      skyline[pair] =
          static_cast<int>(height_ * (0.4 + 0.05 * std::sin(5 * bearing_rad) + 0.02 * std::sin(17 * bearing_rad)));
    }
    Picture picture{Picture::Format::yuyv, width_, height_, 2 * width_, Bytes(std::size_t{2} * width_ * height_)};
    std::uint8_t* out = picture.bytes.data();
    for (int row = 0; row < height_; ++row) {
      int ripple = 0;
      for (int pair = 0; pair < width_ / 2; ++pair) {
        if (pair % 4 == 0) ripple = static_cast<int>(random_.next() % 40);
        const auto [light, blue, red] = row > height_ / 2     ? std::array{70 + ripple, 155, 105}
                                        : row > skyline[pair] ? std::array{80 + ripple / 4, 112, 118}
                                                              : std::array{170 + 80 * row / height_, 150, 112};
        for (const int value : {light, blue, light, red}) *out++ = static_cast<std::uint8_t>(value);
      }
    }
    return picture;
  }

private:
  std::shared_ptr<Boat> boat_;
  Random random_;
  int width_;
  int height_;
  double mounted_rad_ = random_.uniform(0, 2 * pi);
};

}  // namespace

std::unique_ptr<Camera> SimulatedCameras::open(const std::string& path, int width, int height) {
  return std::make_unique<SimulatedCamera>(boat_, Random{0}.fork(path), width, height);
}

}  // namespace lutra::world
