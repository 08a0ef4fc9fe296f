#include <map>

#include "imc/msg/abort.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "kit/own_position.hpp"
#include "mission/plan_templates.hpp"
#include "runtime/latest.hpp"

namespace lutra {
namespace {

class Generator final : public Task {
public:
  explicit Generator(Context& context) : Task{context} {
    ignore_keys("Traveling depth, Dive depth, Dive seconds", "the boat does not dive");
    subscribe<imc::PlanGeneration>([this](const imc::PlanGeneration& request, const imc::Message& message) {
      if (request.op == Op::request) generate(request, message);
    });
    subscribe<imc::PlanService>([this](const imc::PlanService& service) {
      if (service.kind == imc::PlanService::Kind::route) has_planner_ = true;
    });
    // An Abort or a later order cancels one that is still being routed, which would otherwise arm the boat afterwards.
    subscribe<imc::Abort>([this](const auto&, const imc::Message& message) {
      if (message.header.destination == vessel().id) give_up_routing("it was aborted");
    });
    subscribe<imc::PlanControl>([this](const imc::PlanControl& order, const imc::Message& message) {
      const bool steers = order.op == imc::PlanControl::Op::start || order.op == imc::PlanControl::Op::stop;
      if (steers && order.type == imc::PlanControl::Type::request && message.origin.role == imc::Role::operator_)
        give_up_routing("a later order took its place");
    });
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
    imc::Role role = imc::Role::onboard;
    std::uint64_t turn = 0;
  };

  struct Answer {
    imc::Header asker;
    std::optional<imc::PlanGeneration> body;
  };

  void generate(const imc::PlanGeneration& request, const imc::Message& message) {
    const Waiting waiting{request, message.header, message.origin.role, ++turns_};
    answers_[waiting.turn].asker = message.header;
    imc::PlanSpecification plan;
    try {
      if (!mission::may_arm(request.params) && (!helm_ || helm_->rank == imc::HelmRank::disarmed))
        throw InputError{"it is left disarmed{}", helm_ ? ": " + helm_->reason : ""};
      mission::TemplateDefaults defaults{speed_rpm_, radius_m_, position_.fresh()};
      for (const auto& system : systems_.fresh()) {
        if (const Position place = imc::position_of(system.body); place != Position{})
          defaults.systems[system.body.sys_name] = place;
      }
      plan = mission::generate_plan(request.plan_id, request.params, defaults);
    } catch (const InputError& error) {
      return answer(waiting, false, error.what());
    }
    give_up_routing("a later request took its place");
    const auto* go = plan.maneuvers.front().as<imc::PlanManeuver>()->data.as<imc::Goto>();
    if (go == nullptr || plan.maneuvers.size() > 1 || !has_planner_) return hand_over(waiting, plan);
    routing_ = waiting;
    route_request_ = Task::request<imc::RouteReply>(
        imc::RouteRequest{0, request.plan_id, go->lat, go->lon, go->speed, go->speed_units}, 5s,
        [this](const std::optional<imc::RouteReply>& route) {
          if (!route || !route->plan) return give_up_routing(route ? route->info : "the path planner does not answer");
          hand_over(*std::exchange(routing_, std::nullopt), route->plan);
        },
        {.to = vessel().id});
  }

  void give_up_routing(const std::string& why) {
    cancel(route_request_);
    if (routing_) answer(*std::exchange(routing_, std::nullopt), false, why);
  }

  void hand_over(const Waiting& waiting, const imc::Any& plan) {
    const std::string& plan_id = waiting.request.plan_id;
    if (waiting.request.cmd == imc::PlanGeneration::Cmd::execute) {
      pass_on(waiting, imc::PlanControl{.plan_id = plan_id, .arg = plan});
    } else {
      pass_on(waiting, imc::PlanDB{.plan_id = plan_id, .arg = plan});
    }
  }

  template <class Order>
  void pass_on(const Waiting& waiting, Order order) {
    request<Order>(std::move(order), 15s,
                   [this, waiting](const std::optional<Order>& outcome) {
                     answer(waiting, outcome && outcome->type == Order::Type::success,
                            outcome ? outcome->info : "nothing answers");
                   },
                   {.to = vessel().id, .role = waiting.role});
  }

  // PlanGeneration has no field for a reason, so a failure's reason is put in `params`.
  void answer(const Waiting& waiting, bool succeeded, const std::string& reason) {
    if (!succeeded) log_warning("'{}' is not generated: {}", waiting.request.plan_id, reason);
    answers_.at(waiting.turn).body = {waiting.request.cmd, succeeded ? Op::success : Op::error, waiting.request.plan_id,
                                      succeeded ? waiting.request.params : reason};
    // It has no request id either, so each asker gets its answers in the order of its requests.
    const auto is_askers = [&](const auto& entry) {
      return entry.second.asker.source == waiting.asker.source &&
             entry.second.asker.source_entity == waiting.asker.source_entity;
    };
    for (auto next = std::ranges::find_if(answers_, is_askers); next != answers_.end() && next->second.body;
         next = std::ranges::find_if(answers_, is_askers))
      reply(waiting.asker, answers_.extract(next).mapped().body.value());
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
  LatestEach<imc::Announce> systems_{this, Duration::max(), From::anyone};
  Latest<imc::HelmState> helm_{this, 3s};
  std::uint64_t turns_ = 0;
  std::map<std::uint64_t, Answer> answers_;
  bool has_planner_ = false;
  std::optional<Waiting> routing_;
  RequestId route_request_{};
};
LUTRA_TASK(Generator, "Plan.Generator",
           "Makes the plans go, sk, loiter, rows, listen, hunt, census and sea-trial from PlanGeneration, and "
           "stores or starts them.");

}  // namespace
}  // namespace lutra
