#include "proxy_member.hpp"

#include <utility>

#include "imc/codec.hpp"

namespace lutra {
namespace {

constexpr Duration console_lifetime = 45s;
constexpr std::size_t max_consoles = 16;

bool is_console(imc::SystemId id) { return id >= 0x4000 && id < 0x8000; }

}  // namespace

ProxyMember::ProxyMember(Task* task, std::function<void(const Bytes&)> send)
    : task_{*task},
      send_{std::move(send)},
      gateway_{task, "Print Incoming Messages", "Print Outgoing Messages",
               [this](const auto& each) { pass_on(each); }} {
  if (task->vessel().id >= 0x4000) boats_.emplace(task, [this] { announce(); });
  task->every(5s, [this] {
    std::erase_if(consoles_heard_at_, [&](const auto& entry) { return task_.now() - entry.second > console_lifetime; });
    gateway_.set_has_listeners(!consoles_heard_at_.empty());
    announce();
  });
}

void ProxyMember::send_as(imc::SystemId id, const imc::Announce& announce) {
  send_(imc::encode({{task_.wall_time_s(), id, 0, task_.entity()}, announce}));
}

// The other end puts its own address in place of the services.
void ProxyMember::announce() {
  if (own_announce_) send_as(task_.vessel().id, *own_announce_);
  if (!boats_) return;
  for (const auto& [id, boat] : boats_->announcements()) send_as(id, boat);
}

void ProxyMember::receive(const imc::Frame& frame) {
  const imc::Header& header = frame.header;
  const bool is_for_us = header.destination == task_.vessel().id || speaks_for(header.destination);
  const bool is_announce = frame.id == imc::Announce::message_id;
  if (!is_console(header.source) || (!is_for_us && !is_announce)) return;
  if (consoles_heard_at_.size() < max_consoles || consoles_heard_at_.contains(header.source))
    consoles_heard_at_[header.source] = task_.now();
  gateway_.set_has_listeners(true);
  if (!is_announce) gateway_.receive(imc::decode(frame));
}

void ProxyMember::pass_on(const Gateway::Outgoing& outgoing) {
  imc::Message message = outgoing.message;
  const imc::SystemId destination = message.header.destination;
  if (!message.origin.is_local() && !speaks_for(message.header.source)) return;
  for (const auto& [console, heard_at] : consoles_heard_at_) {
    if (destination != console && (!outgoing.is_for_all || imc::is_one_system(destination))) continue;
    message.header.destination = console;
    send_(imc::encode(message));
  }
}

}  // namespace lutra
