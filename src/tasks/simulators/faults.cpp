#include "runtime/task.hpp"

namespace lutra {
namespace {

class Faults final : public Task {
public:
  explicit Faults(Context& context) : Task{context} {
    every(1s, [this] {
      if (throws_) throw Error{"it was told to fail"};
      for (int count = 0; count < flood_hz_; ++count) publish(imc::Opaque{.id = flood_type, .payload = Bytes(8)});
    });
  }

private:
  static constexpr std::uint16_t flood_type = 2189;

  Parameter<bool> throws_{this, "Throw", {.about = "It fails within a second of each start"}};
  Parameter<int> flood_hz_{this,
                           "Flood Rate",
                           {.unit = "Hz",
                            .about = "It sends so many messages of an undefined type, in a burst each second",
                            .min = 0,
                            .max = 100000}};
};
LUTRA_TASK(Faults, "Simulators.Faults", "A task that misbehaves on demand, for trying rules out.");

}  // namespace
}  // namespace lutra
