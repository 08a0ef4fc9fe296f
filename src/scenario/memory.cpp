#include <malloc.h>

#include "scenario/scenario.hpp"

namespace lutra::scenario {
namespace {

constexpr Duration settled = 12h;

// The heap of the whole simulation, the world and the scores included. The least of an hour leaves out the buffers
// that happen to be full.
class MemoryWatch final : public Element {
public:
  explicit MemoryWatch(const Stage& stage) : scheduler_{stage.scheduler}, end_{stage.scenario.duration} {}

  void sample() override {
    const Duration elapsed = scheduler_.elapsed();
    if (elapsed % 1min != 0s) return;
    const auto heap = mallinfo2();
    const auto bytes = static_cast<double>(heap.uordblks + heap.hblkhd);
    if (elapsed > settled - 1h && elapsed <= settled) settled_bytes_ = std::min(settled_bytes_, bytes);
    if (elapsed > end_ - 1h) final_bytes_ = std::min(final_bytes_, bytes);
  }

  Figures figures() const override {
    if (!std::isfinite(final_bytes_) || settled_bytes_ == 0) return {};
    return {{"memory_growth", final_bytes_ / settled_bytes_}, {"memory_mb", final_bytes_ / 1e6}};
  }

private:
  const world::Scheduler& scheduler_;
  Duration end_;
  double settled_bytes_ = HUGE_VAL;
  double final_bytes_ = HUGE_VAL;
};

ElementMaker read(const Config& /*config*/, const Scenario& scenario) {
  if (scenario.duration <= settled + 1h) return {};
  return [](const Stage& stage) { return std::make_unique<MemoryWatch>(stage); };
}

}  // namespace

ElementKind memory_kind() { return {.figures = {"memory_growth", "memory_mb"}, .read = read}; }

}  // namespace lutra::scenario
