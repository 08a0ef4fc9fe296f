#include "world/air.hpp"

#include <algorithm>
#include <utility>

namespace lutra::world {
namespace {

double shadow_between(const Transceiver& from, const Transceiver& to) {
  const auto shadow = from.shadows.find(&to);
  return shadow != from.shadows.end() ? shadow->second : 0;
}

}  // namespace

bool Air::is_in_range(const Transceiver& a, const Transceiver& b) const {
  return (a.place_m - b.place_m).length() <= settings_.range_m && shadow_between(a, b) < 0.5;
}

std::optional<double> Air::loss_between(const Transceiver& from, const Transceiver& to) const {
  const double beyond_m = (from.place_m - to.place_m).length() - settings_.range_m;
  if (&from == &to || beyond_m > settings_.fringe_m || from.tuning.channel != to.tuning.channel) return std::nullopt;
  if (const auto set = losses_.find({&from, &to}); set != losses_.end()) return set->second;
  const double shadow = shadow_between(from, to);
  if (shadow >= 1) return std::nullopt;
  const double open_loss = settings_.loss + (beyond_m > 0 ? (1 - settings_.loss) * beyond_m / settings_.fringe_m : 0);
  return open_loss + (1 - open_loss) * shadow;
}

void Transceiver::join(std::shared_ptr<Air> air) {
  air_ = std::move(air);
  air_->radios_.push_back(this);
}

void Transceiver::listen(std::vector<Pipe> pipes) {
  const bool was_listening = !std::exchange(pipes_, std::move(pipes)).empty();
  if (order_ || was_listening == !pipes_.empty()) return;
  hears_from_ = pipes_.empty() ? Duration::max() : std::max(scheduler_.elapsed(), answering_until_) + turn_time;
}

void Transceiver::reset() {
  ++epoch_;
  order_.reset();
  trying_.reset();
  pipes_.clear();
  hears_from_ = Duration::max();
}

void Transceiver::later(Duration delay, std::function<void()> action) {
  scheduler_.after(delay, [this, epoch = epoch_, action = std::move(action)] {
    if (epoch == epoch_) action();
  });
}

void Transceiver::send(Order order) {
  ++epoch_;
  order_ = std::move(order);
  packet_id_ = (packet_id_ + 1) % 4;
  hears_from_ = Duration::max();
  later(std::max(answering_until_ - scheduler_.elapsed(), Duration{}) + turn_time, [this] { try_once(1); });
}

void Transceiver::try_once(int tries) {
  tries_ = tries;
  trying_ = std::make_shared<Burst>(Burst{this, order_->address, order_->payload, packet_id_, order_->wants_ack});
  const Duration length = radiate(trying_);
  if (!order_->wants_ack) return later(length, [this] { finish(false); });
  hears_from_ = order_->hears_ack ? scheduler_.elapsed() + length + turn_time : Duration::max();
  later(length + order_->retry_delay, [this] {
    hears_from_ = Duration::max();
    tries_ > order_->retries ? finish(false) : later(turn_time, [this] { try_once(tries_ + 1); });
  });
}

void Transceiver::finish(bool is_acknowledged) {
  ++epoch_;
  trying_.reset();
  hears_from_ = pipes_.empty() ? Duration::max() : scheduler_.elapsed() + turn_time;
  std::exchange(order_, std::nullopt)->done(is_acknowledged, tries_);
}

// Puts a frame on the air and returns its duration. A frame has a preamble, the address, nine control bits, the payload
// and the checksum.
Duration Transceiver::radiate(const Shared& burst) {
  burst->bytes_on_air =
      1 + tuning.address_bytes + 9.0 / 8 + static_cast<double>(burst->payload.size()) + tuning.crc_bytes;
  const Duration length = from_seconds(8 * burst->bytes_on_air / tuning.rate_bps);
  if (!air_ || !is_switched_on) return length;
  air_->on_sent(*burst);
  const Duration start = scheduler_.elapsed();
  std::vector<Transceiver*> hearers;
  for (Transceiver* other : air_->radios_) {
    const auto loss = air_->loss_between(*this, *other);
    if (!loss) continue;
    other->catching_ = other->noisy_until_ > start ? nullptr : burst.get();
    other->noisy_until_ = std::max(other->noisy_until_, start + length);
    if (air_->random_.uniform() >= *loss && other->tuning == tuning) hearers.push_back(other);
  }
  scheduler_.after(length, [burst, start, hearers = std::move(hearers)] {
    for (Transceiver* other : hearers) {
      if (other->catching_ == burst.get() && other->is_switched_on && other->hears_from_ <= start) other->take(burst);
    }
  });
  return length;
}

void Transceiver::take(const Shared& burst) {
  if (order_) {
    if (trying_ && burst->acknowledged == trying_.get()) finish(true);
    return;
  }
  const auto pipe = std::ranges::find(pipes_, burst->address, &Pipe::address);
  if (pipe == pipes_.end() || burst->acknowledged != nullptr) return;
  const bool answers = pipe->acknowledges && burst->wants_ack;
  const std::pair seen{burst->packet_id, burst->payload};
  if (last_taken_ != seen) {
    if (!on_received || !on_received(pipe->number, burst->payload)) return;
    last_taken_ = seen;
    if (answers) air_->on_taken(*burst, *this);
  }
  if (!answers) return;
  answering_until_ =
      scheduler_.elapsed() + turn_time + from_seconds(8 * (tuning.address_bytes + 4.125) / tuning.rate_bps);
  hears_from_ = answering_until_ + turn_time;
  scheduler_.after(turn_time, [this, burst] {
    radiate(std::make_shared<Burst>(Burst{.sender = this, .address = burst->address, .acknowledged = burst.get()}));
  });
}

}  // namespace lutra::world
