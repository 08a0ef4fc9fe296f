#include "runtime/section_trial.hpp"

#include "runtime/task_host.hpp"

namespace lutra {
namespace {

class IdleRunner final : public Runner {
public:
  void start() override {}
  void wake() override {}
  void offload(std::function<void()> /*job*/, Duration /*virtual_delay*/) override {}
  void finish_offloaded() override {}
  void stop() override {}
  bool wait_until_stopped(Instant /*deadline*/) override { return true; }
};

// For tasks that are only built.
class IdleExecutor final : public Executor {
public:
  Instant now() const override { return {}; }
  double wall_time_s() const override { return 0; }
  std::unique_ptr<Runner> attach(Runnable& /*runnable*/, const std::string& /*name*/, int /*priority*/) override {
    return std::make_unique<IdleRunner>();
  }
};

}  // namespace

std::vector<Finding> try_section(VesselInfo vessel, const std::string& section) {
  IdleExecutor executor;
  VesselParts parts{std::move(vessel), executor, {}, Random{0}};
  std::vector<Finding> errors;
  for (const Section& each : parts.info.config.sections()) {
    const TaskKind* kind = find_task_kind(each.name.substr(0, each.name.find('/')));
    if (kind == nullptr || (section != each.name && section != "General")) continue;
    for (Finding& finding : TaskHost{parts, *kind, each.name}.findings()) {
      if (finding.severity == Finding::Severity::error) errors.push_back(std::move(finding));
    }
  }
  return errors;
}

}  // namespace lutra
