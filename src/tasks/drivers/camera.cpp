#include "devices/jpeg_fitter.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/link_state.hpp"
#include "runtime/camera_port.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

void check_cameras(const Names& cameras) {
  for (const std::string& item : cameras) {
    if (item.find(':') == std::string::npos) throw InputError{"'{}' is not like bow:/dev/video0", item};
  }
}

class CameraTask final : public Task {
public:
  explicit CameraTask(Context& context) : Task{context} { selected_path(); }

  void on_start() override { take(); }

  void on_parameters_changed() override {
    selected_path();
    if (!is_busy_) take();
  }

private:
  // Only the offloaded work touches it.
  struct Capture {
    std::string path;
    std::unique_ptr<Camera> camera;
    devices::JpegFitter fitter;
  };

  std::string selected_path() const {
    Names known;
    for (const std::string& item : *cameras_) {
      const std::size_t colon = item.find(':');
      if (known.emplace_back(trim(item.substr(0, colon))) == *selected_)
        return std::string{trim(item.substr(colon + 1))};
    }
    if (!selected_->empty()) throw InputError{"'{}' is none of the cameras {}", *selected_, join(known)};
    return {};
  }

  // The rate of the slowest link that is up. With no link it is infinite, and only the keys limit the pictures.
  double bytes_per_s() const {
    double least = HUGE_VAL;
    for (const auto& [link, header, published_at] : links_.fresh()) {
      if (link.role != imc::LinkState::Role::vessel && link.rate > 0) least = std::min(least, link.rate / 8.0);
    }
    return least;
  }

  void take() {
    // A picture must cross well within its lifetime, even where other traffic and repeats leave it a third of the link.
    constexpr double link_seconds_each = 0.8;
    const auto max_bytes = static_cast<std::size_t>(std::min<double>(max_bytes_, link_seconds_each * bytes_per_s()));
    cancel(timer_);
    is_busy_ = true;
    offload(
        [capture = capture_, &cameras = port<Cameras>(), path = selected_path(), size = *size_, max_bytes] {
          Bytes jpeg;
          const auto problem = storage::attempt([&] {
            if (capture->path != path) *capture = {path};
            if (!capture->camera && !path.empty()) capture->camera = cameras.open(path, size.at(0), size.at(1));
            if (capture->camera) jpeg = capture->fitter.fit(capture->camera->grab(), max_bytes);
          });
          if (problem) capture->camera.reset();
          return std::pair{jpeg, problem};
        },
        [this, began = now(), selected = *selected_](const std::pair<Bytes, std::optional<std::string>>& outcome) {
          is_busy_ = false;
          selected == *selected_ ? show(outcome.first, outcome.second, began) : take();
        });
  }

  void show(const Bytes& jpeg, const std::optional<std::string>& problem, Instant began) {
    problem ? report_fault("{}", *problem)
            : report_ok(selected_->empty() ? "no camera is selected" : "showing " + *selected_);
    if (selected_->empty()) return;
    if (!problem) publish(imc::CompressedImage{++count_, jpeg});
    // The next picture is timed to be ready as the link finishes sending this one.
    const double period_s = problem ? 3 : std::max(1 / max_rate_hz_, static_cast<double>(jpeg.size()) / bytes_per_s());
    timer_ = after(began + from_seconds(period_s) - now(), [this] { take(); });
  }

  Parameter<Names> cameras_{
      this,
      "Cameras",
      {.initial = {"bow:/dev/video0"}, .about = "Each NAME:DEVICE", .change = Change::never, .check = check_cameras}};
  Parameter<std::string> selected_{
      this, "Selected", {.about = "The name of the one to show; empty means none", .for_operators = true}};
  Parameter<Integers> size_{this,
                            "Size",
                            {.initial = {640, 480},
                             .about = "Width and height to ask of it",
                             .min = 16,
                             .max = 4096,
                             .size = 2,
                             .change = Change::restart}};
  Parameter<double> max_rate_hz_{
      this,
      "Maximum Frame Rate",
      {.initial = 10, .unit = "Hz", .about = "A slow link gets fewer", .min = 0.01, .max = 30, .for_operators = true}};
  Parameter<int> max_bytes_{this,
                            "Maximum Picture Size",
                            {.initial = 40000,
                             .unit = "B",
                             .about = "A slow link gets smaller ones",
                             .min = 500,
                             .max = 65000,
                             .for_operators = true}};
  std::shared_ptr<Capture> capture_ = std::make_shared<Capture>();
  LatestEach<imc::LinkState> links_{this};
  bool is_busy_ = false;
  std::uint8_t count_ = 0;
  TimerId timer_{};
};
LUTRA_TASK(CameraTask, "Sensors.Camera",
           "Sends the selected V4L2 camera's pictures as JPEG, as large and as often as the link allows.");

}  // namespace
}  // namespace lutra
