#include "plan_starter.hpp"

#include "imc/msg/plan_db.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

// The engine itself waits up to 5 s for the plan's review.
constexpr Duration answer_time = 8s;
constexpr Duration retry_period = 30s;

}  // namespace

void PlanStarter::resume() {
  using Mode = imc::VehicleState::OpMode;
  const imc::VehicleState* vehicle = vehicle_.get();
  const imc::MeshHealing* healing = healing_.get();
  if (vehicle == nullptr || vehicle->op_mode == Mode::boot || vehicle->op_mode == Mode::external) return;
  if (healing != nullptr && healing->phase >= imc::MeshHealing::Phase::moving) return;
  if (auto order = mission_.resumption(vehicle->error_count > 0, task_.now())) {
    task_.request<imc::PlanControl>(*std::move(order), answer_time,
                                    [this](const auto& answer) { mission_.hear_answer(answer, task_.now()); });
  }
}

void PlanStarter::sail_stored(const std::string& plan_id, Position boat, safety::Berth berth) {
  const bool is_done = has_started_ && mission_.last_ending() == imc::EndingCause::done;
  if (!next_try_) next_try_ = task_.now() + berth.delay();
  if (mission_.running() != nullptr || is_done || task_.now() < *next_try_) return;
  next_try_ = task_.now() + retry_period;
  request_ =
      task_.request<imc::PlanDB>(imc::PlanDB{.op = imc::PlanDB::Op::get, .plan_id = plan_id}, answer_time,
                                 [this, boat, berth](const std::optional<imc::PlanDB>& answer) {
                                   const auto* plan = answer ? answer->arg.as<imc::PlanSpecification>() : nullptr;
                                   if (plan == nullptr)
                                     return fall_back(answer ? answer->info : "the plan database does not answer");
                                   if (const auto problem = storage::attempt([&] { start_stored(*plan, boat, berth); }))
                                     fall_back(*problem);
                                 });
}

void PlanStarter::start_stored(const imc::PlanSpecification& plan, Position boat, safety::Berth berth) {
  request_ = task_.request<imc::PlanControl>(imc::PlanControl{.plan_id = plan.plan_id,
                                                              .flags = imc::PlanControl::Flags::ignore_errors,
                                                              .arg = safety::with_berth(plan, boat, berth, refusals_)},
                                             answer_time, [this](const std::optional<imc::PlanControl>& answer) {
                                               has_started_ = answer && answer->type == imc::PlanControl::Type::success;
                                               if (!has_started_)
                                                 fall_back(answer ? answer->info : "the plan engine does not answer");
                                             });
}

void PlanStarter::fall_back(const std::string& why) {
  // The first retries come at once, since each tries another way to the berth.
  if (refusals_ < 2) next_try_ = task_.now();
  if (refusals_++ == 0)
    task_.log_warning("the failsafe's plan does not start, and is tried again now and then: {}", why);
}

void PlanStarter::stop_wanting() {
  task_.cancel(request_);
  next_try_ = {};
  refusals_ = 0;
  has_started_ = false;
}

}  // namespace lutra
