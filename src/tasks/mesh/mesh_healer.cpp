#include "imc/msg/mesh_notice.hpp"
#include "kit/own_position.hpp"
#include "mesh/healer.hpp"

namespace lutra {
namespace {

class MeshHealer final : public Task {
public:
  explicit MeshHealer(Context& context) : Task{context} {
    mark_critical();
    hear<imc::MeshStatus>(false);
    hear<imc::HelmState>(false);
    hear<imc::PlanControlState>(false);
    hear<imc::PlanProgress>(false);
    hear<imc::RouteReply>(true);
    hear<imc::PlanControl>(true);
    subscribe<imc::MeshNotice>(
        [this](const imc::MeshNotice& notice) {
          healer_.set_time(now());
          if (notice.sender != mesh::nobody) healer_.hear_notice(notice.data);
        },
        {.unhurried = true});
    every(1s, [this] {
      healer_.set_time(now());
      healer_.position = position_.fresh();
      healer_.tick();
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
  template <class T>
  void hear(bool is_answer) {
    subscribe<T>(
        [this, is_answer](const T& body, const imc::Message& message) {
          if (is_answer && (message.header.destination != vessel().id || message.header.destination_entity != entity()))
            return;
          healer_.set_time(now());
          healer_.hear(body);
        },
        {.from = From::own, .unhurried = !is_answer});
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
  mesh::Healer healer_{outlet(), vessel().id, entities().label_of(entity())};
};
LUTRA_TASK(MeshHealer, "Autonomy.MeshHealer",
           "Moves one boat of a cut-off group to where it can reach a gateway again.");

}  // namespace
}  // namespace lutra
