#include "runtime/bus.hpp"

#include <algorithm>
#include <utility>

#include "imc/reflection.hpp"

namespace lutra {
namespace {

constexpr std::size_t max_retained = 4096;

bool same_state(const imc::Message& a, const imc::Message& b) {
  // Headers are compared first, since they are in the processor's cache and the bodies seldom are.
  return a.header.source_entity == b.header.source_entity && a.header.source == b.header.source &&
         a.body.type() == b.body.type() && a.body.id() == b.body.id() && key_of(a.body) == key_of(b.body);
}

bool lists(const Subscription& subscription, std::uint16_t id) {
  return std::ranges::binary_search(subscription.types, id);
}

bool wants(const Subscription& subscription, std::uint16_t id) {
  return lists(subscription, id) || lists(subscription, imc::no_message);
}

}  // namespace

void Mailbox::erase(std::vector<QueuedMessage>::iterator queued) {
  if (std::cmp_less(queued - queue_.begin(), commands_end_)) --commands_end_;
  --queued->subscription->waiting;
  queue_.erase(queued);
}

void Bus::add(Subscription& subscription) {
  const std::scoped_lock lock{mutex_};
  link(subscription);
  for (const auto& [key, kept] : retained_) {
    if (!wants(subscription, kept.message.body.id())) continue;
    if (Runner* sleeper = deliver(subscription, kept.message, kept.published_at)) sleeper->wake();
  }
}

void Bus::remove(Subscription& subscription) {
  const std::scoped_lock lock{mutex_};
  unlink(subscription);
  Mailbox& mailbox = *subscription.mailbox;
  const auto is_its = [&](const QueuedMessage& queued) { return queued.subscription == &subscription; };
  mailbox.commands_end_ -= std::ranges::count_if(std::span{mailbox.queue_}.first(mailbox.commands_end_), is_its);
  std::erase_if(mailbox.queue_, is_its);
  std::erase(mailbox.with_messages_, &subscription);
}

void Bus::retarget(Subscription& subscription, std::vector<std::uint16_t> types) {
  const std::scoped_lock lock{mutex_};
  unlink(subscription);
  subscription.types = std::move(types);
  link(subscription);
}

void Bus::publish(std::span<imc::Message> messages, bool is_routine) {
  // Waking is a system call, so it waits until the lock is free.
  thread_local std::vector<Runner*> sleepers;
  sleepers.clear();
  {
    const std::scoped_lock lock{mutex_};
    for (imc::Message& message : messages) route(message, is_routine, sleepers);
  }
  for (Runner* sleeper : sleepers) sleeper->wake();
}

void Bus::route(imc::Message& message, bool is_routine, std::vector<Runner*>& sleepers) {
  const auto give = [&](Subscription* subscription, imc::Message&& copy) {
    const Instant published_at = subscription->options.wakes_while != nullptr ? clock_.now() : Instant{};
    if (Runner* sleeper = deliver(*subscription, std::move(copy), published_at, is_routine))
      sleepers.push_back(sleeper);
  };
  // The message is moved to the last listener and copied to the others, which saves one change of the body's reference
  // count.
  Subscription* last = nullptr;
  const auto offer = [&](Subscription* subscription) {
    if (!hears(*subscription, message)) return;
    if (last != nullptr) give(last, imc::Message{message});
    last = subscription;
  };
  // The listeners' data is seldom in the cache, since they sleep between messages. Prefetching it all at once lets the
  // cache misses overlap.
  const auto prefetch = [](const Listeners& listeners) {
    for (const Subscription* each : listeners) {
      __builtin_prefetch(each);
      __builtin_prefetch(&each->waiting);
    }
    for (const Subscription* each : listeners) __builtin_prefetch(&each->mailbox->queue_);
    for (const Subscription* each : listeners) {
      const auto& queue = each->mailbox->queue_;
      if (!queue.empty()) __builtin_prefetch(&queue.back());
    }
  };
  const std::uint16_t id = message.body.id();
  if (id < by_type_.size()) {
    if (by_type_[id].size() > 2) prefetch(by_type_[id]);
    std::ranges::for_each(by_type_[id], offer);
  }
  std::ranges::for_each(of_all_types_, offer);
  if (is_for_another(message.header)) {
    for (Subscription* subscription : of_replies_) {
      if (!wants(*subscription, id)) offer(subscription);
    }
  } else if (message.origin.is_local() && message.body.type()->delivery.is_retained) {
    const std::tuple key{id, message.header.source_entity, key_of(message.body)};
    if (retained_.size() < max_retained || retained_.contains(key)) retained_[key] = {message, clock_.now()};
  }
  if (last != nullptr) give(last, std::move(message));
}

std::size_t Bus::collect(Mailbox& mailbox, std::vector<QueuedMessage>& queue) {
  const std::scoped_lock lock{mutex_};
  queue.swap(mailbox.queue_);
  for (Subscription* subscription : mailbox.with_messages_) subscription->waiting = 0;
  mailbox.with_messages_.clear();
  mailbox.commands_end_ = 0;
  mailbox.woken_ = false;
  return std::exchange(mailbox.overflowed_, 0);
}

std::size_t Bus::waiting_in(const Mailbox& mailbox) {
  const std::scoped_lock lock{mutex_};
  return mailbox.queue_.size();
}

std::vector<std::uint16_t> Bus::types_for(const Mailbox& mailbox) {
  const std::scoped_lock lock{mutex_};
  const auto is_its = [&](const Subscription* each) { return each->mailbox == &mailbox && !each->belongs_to_runtime; };
  std::vector<std::uint16_t> types;
  for (std::size_t id = 0; id < by_type_.size(); ++id) {
    if (std::ranges::any_of(by_type_[id], is_its)) types.push_back(static_cast<std::uint16_t>(id));
  }
  if (std::ranges::any_of(of_all_types_, is_its)) types.push_back(imc::no_message);
  return types;
}

std::vector<std::uint16_t> Bus::wanted_from_others(const Mailbox& apart_from) {
  const std::scoped_lock lock{mutex_};
  std::vector<std::uint16_t> types;
  for (const Subscription* each : of_anyone_) {
    if (each->mailbox != &apart_from && !each->is_observer)
      types.insert(types.end(), each->types.begin(), each->types.end());
  }
  std::ranges::sort(types);
  types.erase(std::unique(types.begin(), types.end()), types.end());
  return types;
}

void Bus::link(Subscription& subscription) {
  auto& types = subscription.types;
  std::ranges::sort(types);
  types.erase(std::unique(types.begin(), types.end()), types.end());
  if (subscription.options.replies) of_replies_.push_back(&subscription);
  if (lists(subscription, imc::no_message)) return of_all_types_.push_back(&subscription);
  if (subscription.options.from == From::anyone) of_anyone_.push_back(&subscription);
  for (const std::uint16_t id : types) {
    by_type_.resize(std::max<std::size_t>(by_type_.size(), id + 1));
    by_type_[id].push_back(&subscription);
  }
}

void Bus::unlink(Subscription& subscription) {
  std::erase(of_replies_, &subscription);
  std::erase(of_anyone_, &subscription);
  std::erase(of_all_types_, &subscription);
  for (const std::uint16_t id : subscription.types) {
    if (id < by_type_.size()) std::erase(by_type_[id], &subscription);
  }
}

bool Bus::is_for_another(const imc::Header& header) const {
  return imc::is_one_system(header.destination) && header.destination != own_id_;
}

bool Bus::hears(const Subscription& subscription, const imc::Message& message) const {
  const From from = subscription.options.from;
  if (from == From::anyone) return true;
  if (message.origin.is_local())
    return !is_for_another(message.header) || message.origin.is_answer || subscription.options.replies;
  if (from == From::own || (from == From::usual && message.body.type()->delivery.is_onboard)) return false;
  return message.header.destination == own_id_ || message.header.destination == imc::all_systems;
}

Runner* Bus::deliver(Subscription& subscription, imc::Message message, Instant published_at, bool is_routine) {
  const Listening& options = subscription.options;
  Mailbox& mailbox = *subscription.mailbox;
  auto& queue = mailbox.queue_;
  const bool latest =
      options.keep == Keep::usual ? message.body.type()->delivery.is_state : options.keep == Keep::latest;

  if (subscription.waiting == 0) {
    mailbox.with_messages_.push_back(&subscription);
  } else if (latest) {
    // The new state replaces the old, but goes to the back of the queue so that it does not overtake what was published
    // in between. An old state that waits ahead of a command is kept, because the command's handler must see the state
    // as it was when the command arrived. That holds until a quarter of the capacity is used.
    const std::size_t kept = subscription.waiting < options.capacity / 4 ? mailbox.commands_end_ : 0;
    const auto end = queue.rend() - static_cast<std::ptrdiff_t>(kept);
    const auto old = std::find_if(queue.rbegin(), end, [&](const QueuedMessage& queued) {
      return queued.subscription == &subscription && same_state(queued.message, message);
    });
    if (old != end) mailbox.erase(std::next(old).base());
  }
  if (subscription.waiting >= options.capacity) {
    const auto oldest = std::ranges::find(queue, &subscription, &QueuedMessage::subscription);
    if (!latest && mailbox.on_overflow) mailbox.on_overflow(oldest->message);
    mailbox.erase(oldest);
    if (!latest) ++mailbox.overflowed_;
  }
  queue.emplace_back(&subscription, std::move(message), published_at);
  ++subscription.waiting;

  const bool can_wait =
      (is_routine && !subscription.is_observer) || (options.wakes_while != nullptr && !*options.wakes_while);
  if (!latest && !can_wait) mailbox.commands_end_ = queue.size();
  if (mailbox.woken_ || (can_wait && subscription.waiting < options.capacity / 4)) return nullptr;
  mailbox.woken_ = true;
  return mailbox.runner_;
}

}  // namespace lutra
