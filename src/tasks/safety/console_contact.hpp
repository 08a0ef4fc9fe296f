#pragma once

#include <set>

#include "imc/msg/announce.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/operator_present.hpp"
#include "imc/msg/remote_actions.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Calls `on_heard` for each sign of an operator: a console's heartbeat or gamepad, or the station's OperatorPresent.
/// It does not wake the task, so the call may come up to a second late. Call it in the task's constructor.
inline void listen_for_consoles(Task& task, const std::function<void()>& on_heard) {
  task.subscribe_batched({imc::Announce::message_id, imc::Heartbeat::message_id, imc::RemoteActions::message_id,
                          imc::OperatorPresent::message_id},
                         [on_heard, announced = std::set<imc::SystemId>{}](const imc::Message& message) mutable {
                           const imc::SystemId system = message.header.source;
                           if (const auto* announce = message.body.as<imc::Announce>()) {
                             if (announce->sys_type == imc::SystemType::ccu) announced.insert(system);
                             return;
                           }
                           // IMC gives consoles the ids from 0x4000 to 0x5FFF.
                           const bool is_console = !message.origin.is_local() &&
                                                   ((system & 0xE000) == 0x4000 || announced.contains(system));
                           const bool is_operator = message.origin.role == imc::Role::operator_;
                           if (message.body.as<imc::OperatorPresent>() != nullptr ? is_operator : is_console)
                             on_heard();
                         },
                         {.from = From::anyone, .keep = Keep::latest, .capacity = 1024});
}

}  // namespace lutra
