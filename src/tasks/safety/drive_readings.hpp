#pragma once

#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "runtime/latest.hpp"
#include "safety/drive_fault_detector.hpp"

namespace lutra {

/// What the motors are told, and what they report.
class DriveReadings {
public:
  explicit DriveReadings(Task* task)
      : labels_{task,
                "Motor Entities",
                {.about = "Whose Rpm is the port motor's, and whose the starboard one's; by default the two that "
                          "report it, in order",
                 .size = 2,
                 .holds = Holds::entity_labels}},
        task_{*task} {}

  safety::Drive drive() const {
    safety::Drive drive;
    for (const auto& order : orders_.fresh()) {
      if (order.body.id < drive.actuation.size()) drive.actuation.at(order.body.id) = order.body.value;
    }
    const auto label_of = [this](const auto& motor) { return task_.entities().label_of(motor.header.source_entity); };
    Names labels = labels_;
    if (labels.empty()) std::ranges::transform(rpm_.all(), std::back_inserter(labels), label_of);
    if (labels.size() != drive.rpm.size()) return drive;
    for (const auto& motor : rpm_.fresh()) {
      for (std::size_t side = 0; side < labels.size(); ++side) {
        if (labels[side] == label_of(motor)) drive.rpm.at(side) = motor.body.value;
      }
    }
    return drive;
  }

private:
  Parameter<Names> labels_;
  Task& task_;
  LatestEach<imc::Rpm> rpm_{&task_, 2s};
  LatestEach<imc::SetThrusterActuation> orders_{&task_, 1500ms};  // The motors stop when their orders do.
};

}  // namespace lutra
