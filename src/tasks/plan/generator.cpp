#include "imc/msg/announce.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_generation.hpp"
#include "kit/own_position.hpp"
#include "mission/plan_templates.hpp"

namespace lutra {
namespace {

class Generator final : public Task {
public:
  explicit Generator(Context& context) : Task{context} {
    ignore_keys("Traveling depth, Dive depth, Dive seconds", "the boat does not dive");
    subscribe<imc::Announce>(
        [this](const imc::Announce& announce) {
          constexpr std::size_t max_systems = 256;
          if (systems_.size() == max_systems) systems_.clear();
          if (imc::position_of(announce) != Position{})
            systems_[announce.sys_name.substr(0, 64)] = imc::position_of(announce);
        },
        {.from = From::anyone, .keep = Keep::latest, .unhurried = true});
    subscribe<imc::PlanGeneration>([this](const imc::PlanGeneration& request, const imc::Message& message) {
      if (request.op == Op::request) generate(request, message);
    });
    hear_outcome<imc::PlanControl>();
    hear_outcome<imc::PlanDB>();
  }

  void on_start() override {
    for (const std::string_view item : *at_boot_) {
      const std::size_t end = std::min(item.find_first_of(": "), item.size());
      const std::string arguments = join(split(item.substr(end), ": "), ";");
      generate({.plan_id = std::string{item.substr(0, end)}, .params = arguments}, {.header = {.source = vessel().id}});
    }
  }

private:
  using Op = imc::PlanGeneration::Op;

  struct Waiting {
    imc::PlanGeneration request;
    imc::Header asker;
  };

  void generate(const imc::PlanGeneration& request, const imc::Message& message) {
    imc::Any plan;
    try {
      plan =
          mission::generate_plan(request.plan_id, request.params, {speed_rpm_, radius_m_, position_.fresh(), systems_});
    } catch (const InputError& error) {
      return answer({request, message.header}, false, error.what());
    }
    constexpr std::uint16_t max_waiting = 64;
    const auto id = static_cast<std::uint16_t>(++request_count_ % max_waiting);
    waiting_[id] = {request, message.header};
    if (request.cmd == imc::PlanGeneration::Cmd::execute) {
      publish(imc::PlanControl{.request_id = id, .plan_id = request.plan_id, .arg = plan},
              {.to = vessel().id, .role = message.origin.role});
    } else {
      publish(imc::PlanDB{.request_id = id, .plan_id = request.plan_id, .arg = plan}, {.to = vessel().id});
    }
  }

  template <class T>
  void hear_outcome() {
    subscribe<T>(
        [this](const T& outcome, const imc::Message& message) {
          const bool is_ours =
              message.header.destination == vessel().id && message.header.destination_entity == entity();
          if (!is_ours || outcome.type == T::Type::in_progress) return;
          if (const auto entry = waiting_.extract(outcome.request_id))
            answer(entry.mapped(), outcome.type == T::Type::success, outcome.info);
        },
        {.from = From::own});
  }

  // The message has no field for a reason, so that of a failure takes the place of the arguments.
  void answer(const Waiting& waiting, bool succeeded, const std::string& reason) {
    if (!succeeded) log_warning("'{}' is not generated: {}", waiting.request.plan_id, reason);
    reply(waiting.asker, imc::PlanGeneration{waiting.request.cmd, succeeded ? Op::success : Op::error,
                                             waiting.request.plan_id, succeeded ? waiting.request.params : reason});
  }

  Parameter<double> speed_rpm_{
      this, "RPM Speed", {.initial = 1000, .unit = "rpm", .about = "Where a request gives no speed", .min = 1}};
  Parameter<double> radius_m_{
      this, "Loiter radius", {.initial = 10, .unit = "m", .about = "Where a request gives no radius", .min = 0}};
  Parameter<Names> at_boot_{
      this,
      "Generate At Boot",
      {.about = "Plans to store at the start, each like 'sk lat=63.44 lon=10.36'", .change = Change::restart}};
  kit::OwnPosition position_{this};
  std::map<std::string, Position> systems_;
  std::map<std::uint16_t, Waiting> waiting_;
  unsigned request_count_ = 0;
};
LUTRA_TASK(Generator, "Plan.Generator",
           "Makes the plans go, sk, loiter and rows from PlanGeneration, and stores or starts them.");

}  // namespace
}  // namespace lutra
