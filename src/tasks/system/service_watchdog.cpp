#include "runtime/service_port.hpp"
#include "task_liveness.hpp"

namespace lutra {
namespace {

class ServiceWatchdog final : public Task {
public:
  explicit ServiceWatchdog(Context& context) : Task{context} {
    every(1s, [this] { feed(); });
  }

private:
  void feed() {
    if (const auto trouble = liveness_.trouble()) return report_error("{}", *trouble);
    port<ServiceManager>().feed();
    report_ok();
  }

  TaskLiveness liveness_{this};
};
LUTRA_TASK(ServiceWatchdog, "Supervisors.ServiceWatchdog",
           "Feeds systemd's watchdog while every critical task answers. It enables itself in a unit that has one.");

}  // namespace
}  // namespace lutra
