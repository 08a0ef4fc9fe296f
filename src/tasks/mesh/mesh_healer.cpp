#include "imc/msg/mesh_notice.hpp"
#include "kit/own_position.hpp"
#include "mesh/healer.hpp"

namespace lutra {
namespace {

class MeshHealer final : public Task {
public:
  explicit MeshHealer(Context& context) : Task{context} {
    mark_critical();
    subscribe_batched<imc::MeshStatus>([this](const auto& status) { healer().hear(status); }, {.from = From::own});
    subscribe_batched<imc::MeshNotice>([this](const imc::MeshNotice& notice) {
      if (notice.sender != mesh::nobody) healer().hear_notice(notice.data);
    });
    every(1s, [this] {
      healer().tick();
      publish(healer_.state());
      const auto trouble = healer_.trouble();
      trouble ? report_fault("{}", *trouble) : report_ok();
    });
    on_parameters_changed();
  }

  void on_parameters_changed() override {
    healer_.settings = {is_allowed_, timeout_s_, *mover_ == "Farthest", interrupts_plans_, speed_mps_, step_m_};
  }

private:
  // The healer, with the time and the boat's state brought up to date.
  mesh::Healer& healer() {
    healer_.set_boat(
        {position_.fresh(), helm_.value_or({imc::HelmRank::disarmed}), plan_.value_or({}), progress_.value_or({})},
        now());
    return healer_;
  }

  // A new request cancels the one before, whose answer is then of no use.
  template <class Question, class Reply = Question>
  imc::Ask<Question, Reply> asking() {
    return [this](auto question, const auto& handler) {
      cancel(request_);
      request_ = request<Reply>(std::move(question), 10s,
                                [this, handler](const auto& reply) {
                                  healer();
                                  handler(reply);
                                },
                                {.to = vessel().id});
    };
  }

  Parameter<bool> is_allowed_{
      this, "Allowed", {.about = "Lets it move an armed boat to mend the mesh", .for_operators = true}};
  Parameter<double> timeout_s_{this,
                               "Timeout",
                               {.initial = 45,
                                .unit = "s",
                                .about = "Time without a gateway before anyone moves",
                                .min = 10,
                                .for_operators = true}};
  Parameter<std::string> mover_{this,
                                "Mover",
                                {.initial = "Farthest",
                                 .about = "Which of a group's free boats goes, by its distance from the gateway",
                                 .choices = "Farthest, Nearest"}};
  Parameter<bool> interrupts_plans_{
      this,
      "Interrupt Plans",
      {.initial = true, .about = "Else a boat that runs a plan is not free", .for_operators = true}};
  Parameter<double> speed_mps_{
      this,
      "Speed",
      {.initial = 1.5, .unit = "m/s", .about = "Of its moves", .min = 0.2, .max = 3, .for_operators = true}};
  Parameter<double> step_m_{
      this,
      "Step",
      {.initial = 100, .unit = "m", .about = "Between the places that it tries towards the gateway", .min = 30}};
  kit::OwnPosition position_{this};
  Latest<imc::HelmState> helm_{this};
  Latest<imc::PlanControlState> plan_{this};
  Latest<imc::PlanProgress> progress_{this};
  RequestId request_{};
  mesh::Healer healer_{outlet(),
                       {asking<imc::RouteRequest, imc::RouteReply>(), asking<imc::PlanControl>()},
                       vessel().id,
                       entities().label_of(entity())};
};
LUTRA_TASK(MeshHealer, "Autonomy.MeshHealer",
           "Moves one boat of a cut-off group to where it can reach a gateway again.");

}  // namespace
}  // namespace lutra
