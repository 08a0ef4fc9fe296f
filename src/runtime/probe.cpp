#include "runtime/probe.hpp"

namespace lutra {

Probe::Probe(Vessel& vessel, std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> observe)
    : vessel_{vessel},
      subscription_{&mailbox_,
                    std::move(types),
                    {.from = From::anyone, .keep = Keep::queue, .capacity = 1 << 20},
                    std::move(observe)},
      runner_{vessel.executor().attach(*this, "Probe", 10)} {
  subscription_.is_observer = true;
  mailbox_.set_runner(*runner_);
  vessel_.bus().add(subscription_);
  runner_->start();
}

Probe::~Probe() {
  runner_->stop();
  runner_->wait_until_stopped(Instant::max());
  vessel_.bus().remove(subscription_);
}

Instant Probe::step() {
  vessel_.bus().collect(mailbox_, queue_);
  for (const QueuedMessage& queued : queue_) subscription_.handler(queued.message);
  queue_.clear();
  return Instant::max();
}

}  // namespace lutra
