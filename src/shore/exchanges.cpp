#include "shore/exchanges.hpp"

#include <algorithm>
#include <array>

#include "imc/msg/delivery_failure.hpp"

namespace lutra::shore {

std::string_view Outcome::state_name() const {
  return std::array{"accepted", "refused", "lost", "unanswered"}.at(static_cast<std::size_t>(state));
}

void Exchanges::set_time(Instant now, double wall_time_s) {
  // Ids start from the clock, so that a late answer to a request from before a restart is unlikely to match a new one.
  if (wall_time_s_ == 0) last_id_ = static_cast<std::uint16_t>(static_cast<std::uint64_t>(wall_time_s * 1000));
  now_ = now;
  wall_time_s_ = wall_time_s;
}

void Exchanges::ask(imc::SystemId system, Question question, imc::Role role, std::function<void(const Outcome&)> done) {
  question.number(question, ++last_id_);
  outlet_.send(question.body, {.to = system, .time_s = wall_time_s_, .role = role});
  waiting_.push_back({system, std::move(question), std::move(done), wall_time_s_, now_ + patience});
  if (waiting_.size() > capacity) end(waiting_.begin(), {Outcome::State::unanswered, "too many wait for an answer"});
}

void Exchanges::hear(const imc::Message& message) {
  const auto* failure = message.body.as<imc::DeliveryFailure>();
  for (auto each = waiting_.begin(); each != waiting_.end(); ++each) {
    if (failure != nullptr && failure->destination == each->system && failure->type == each->question.body.id() &&
        failure->time == each->stamp_s)
      return end(each, {Outcome::State::lost, failure->reason});
    if (failure != nullptr || message.header.source != each->system) continue;
    if (const auto outcome = each->question.judge(message.body)) return end(each, *outcome);
  }
}

void Exchanges::tick() {
  while (!waiting_.empty() && now_ >= waiting_.front().deadline)
    end(waiting_.begin(), {Outcome::State::unanswered, "no answer came; it may have arrived"});
}

std::size_t Exchanges::waiting_for(imc::SystemId system) const {
  return std::ranges::count(waiting_, system, &Waiting::system);
}

void Exchanges::end(std::list<Waiting>::iterator waiting, Outcome outcome) {
  if (waiting->question.conclude) waiting->question.conclude(outcome);
  const auto done = std::move(waiting->done);
  waiting_.erase(waiting);
  done(outcome);
}

}  // namespace lutra::shore
