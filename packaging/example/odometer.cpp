#include "imc/msg/odometer.hpp"

#include "kit/own_position.hpp"

namespace lutra {
namespace {

class Odometer final : public Task {
public:
  explicit Odometer(Context& context) : Task{context} {
    every(period_s_, [this] { measure(); });
  }

private:
  void measure() {
    const auto here = position_.fresh();
    if (!here) return;
    sailed_m_ += distance_m(last_.value_or(*here), *here);
    last_ = here;
    publish(imc::Odometer{static_cast<float>(sailed_m_)});
  }

  Parameter<double> period_s_{this, "Period", {.initial = 2, .unit = "s", .about = "Between readings", .min = 0.1}};
  kit::OwnPosition position_{this};
  std::optional<Position> last_;
  double sailed_m_ = 0;
};
LUTRA_TASK(Odometer, "Lab.Odometer", "Adds up the distance sailed.");

}  // namespace
}  // namespace lutra
