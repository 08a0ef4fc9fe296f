#include "world/emulators/cameras.hpp"

#include <turbojpeg.h>

#include "base/error.hpp"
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

class CheapCamera final : public Camera {
public:
  explicit CheapCamera(std::unique_ptr<Camera> sensor) : sensor_{std::move(sensor)} {}

  Picture grab() override {
    const Picture raw = sensor_->grab();
    std::array<Bytes, 3> planes;
    constexpr std::array plane_of_byte{0, 1, 0, 2};
    for (std::size_t i = 0; i < raw.bytes.size(); ++i) planes.at(plane_of_byte.at(i % 4)).push_back(raw.bytes[i]);
    std::array<const std::uint8_t*, 3> starts{planes[0].data(), planes[1].data(), planes[2].data()};
    const std::unique_ptr<void, int (*)(tjhandle)> encoder{tjInitCompress(), tjDestroy};
    unsigned long size = tjBufSize(raw.width, raw.height, TJSAMP_422);
    Bytes jpeg(size);
    std::uint8_t* out = jpeg.data();
    if (tjCompressFromYUVPlanes(encoder.get(), starts.data(), raw.width, nullptr, raw.height, TJSAMP_422, &out, &size,
                                80, TJFLAG_NOREALLOC) != 0)
      throw Error{"the camera gives no picture of {} by {}", raw.width, raw.height};
    jpeg.resize(size);
    // Such cameras pad a segment beyond its stated length. This is the end of the first.
    constexpr std::ptrdiff_t jfif_end = 20;
    jpeg.insert(jpeg.begin() + jfif_end, 3, 0);
    return {Picture::Format::jpeg, raw.width, raw.height, 0, std::move(jpeg)};
  }

private:
  std::unique_ptr<Camera> sensor_;
};

}  // namespace

std::unique_ptr<Camera> SimulatedCameras::open(const std::string& path, int width, int height) {
  auto camera = std::make_unique<SimulatedCamera>(boat_, Random{0}.fork(path), width, height);
  if (path.ends_with("mjpeg")) return std::make_unique<CheapCamera>(std::move(camera));
  return camera;
}

}  // namespace lutra::world
