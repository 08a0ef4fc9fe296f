#include <algorithm>

#include <malloc.h>

#include "scenario/scenario.hpp"

namespace lutra::scenario {
namespace {

constexpr Duration settled = 12h;

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

// Measures the growth of the whole simulation's heap, including the world and the scores. It takes the median over an
// hour, so that a full buffer or a computer that is briefly off does not count.
class MemoryWatch final : public Element {
public:
  explicit MemoryWatch(const ElementContext& context)
      : scheduler_{context.scheduler}, end_{context.scenario.duration} {}

  void sample() override {
    const Duration elapsed = scheduler_.elapsed();
    if (elapsed % 1min != 0s) return;
    const auto heap = mallinfo2();
    const auto bytes = static_cast<double>(heap.uordblks + heap.hblkhd);
    if (elapsed > settled - 1h && elapsed <= settled) settled_bytes_.push_back(bytes);
    if (elapsed > end_ - 1h) final_bytes_.push_back(bytes);
  }

  Figures figures() const override {
    if (final_bytes_.empty() || median(settled_bytes_) == 0) return {};
    return {{"memory_growth", median(final_bytes_) / median(settled_bytes_)},
            {"memory_mb", median(final_bytes_) / 1e6}};
  }

private:
  const world::Scheduler& scheduler_;
  Duration end_;
  std::vector<double> settled_bytes_;
  std::vector<double> final_bytes_;
};

ElementMaker read_memory(const Config& /*config*/, const Scenario& scenario) {
  if (scenario.duration <= settled + 1h) return {};
  return [](const ElementContext& context) { return std::make_unique<MemoryWatch>(context); };
}

}  // namespace

ElementKind memory_kind() { return {.figures = {"memory_growth", "memory_mb"}, .read = read_memory}; }

}  // namespace lutra::scenario
