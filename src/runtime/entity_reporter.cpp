#include "runtime/entity_reporter.hpp"

#include "imc/msg/query_entity_info.hpp"
#include "imc/msg/query_entity_state.hpp"

namespace lutra {
namespace {

constexpr Duration loss_shown_for = 10s;

bool is_trouble(Health health) { return health != Health::boot && health != Health::normal; }

}  // namespace

std::vector<std::uint16_t> EntityReporter::request_types() {
  return {imc::QueryEntityState::message_id, imc::QueryEntityInfo::message_id};
}

void EntityReporter::add(imc::EntityId entity) { entries_.try_emplace(entity); }

void EntityReporter::report(imc::EntityId entity, Health health, std::string description) {
  Entry& entry = entries_.at(entity);
  const Health before = entry.state.state;
  entry = {{.state = health, .description = std::move(description)}, true};
  if (health == before) return;

  publish(entity);
  if (!is_trouble(health) && !is_trouble(before)) return;
  const LogLevel level = health == Health::fault ? LogLevel::warning
                         : is_trouble(health)    ? LogLevel::error
                                                 : LogLevel::info;
  const std::string part = entity == context_.entity() ? "" : context_.entities().label_of(entity) + ": ";
  context_.log(level,
               fmt::format("{}{}{}", part, health == Health::normal ? "well again: " : "", entry.state.description));
}

void EntityReporter::report_all(Health health, const std::string& description) {
  for (const auto& [entity, entry] : entries_) report(entity, health, description);
}

void EntityReporter::expect_reports() {
  for (auto& [entity, entry] : entries_) entry.has_reported = false;
}

void EntityReporter::assume_healthy() {
  for (const auto& [entity, entry] : entries_) {
    if (!entry.has_reported) report(entity, Health::normal, "active");
  }
}

void EntityReporter::report_lost(std::size_t count) {
  const bool is_news = !last_loss_ || context_.now() - *last_loss_ > loss_shown_for;
  lost_ += count;
  last_loss_ = context_.now();
  if (!is_news) return;
  context_.log(LogLevel::warning, fmt::format("too slow for its messages: {} lost", count));
  publish(context_.entity());
}

void EntityReporter::publish_all() {
  for (const auto& [entity, entry] : entries_) publish(entity);
}

void EntityReporter::handle(const imc::Message& request) {
  const imc::Header& asker = request.header;
  const auto* info_query = request.body.as<imc::QueryEntityInfo>();
  for (const auto& [entity, entry] : entries_) {
    const Sending back{.to = asker.source, .to_entity = asker.source_entity, .from = entity, .is_answer = true};
    if (info_query != nullptr) {
      if (info_query->id == entity) context_.publish(context_.entities().all().at(entity), back);
    } else if (asker.destination_entity == entity || asker.destination_entity == imc::no_entity) {
      publish(entity, back);
    }
  }
}

void EntityReporter::publish(imc::EntityId entity, Sending sending) {
  imc::EntityState state = entries_.at(entity).state;
  const bool has_lost = last_loss_ && context_.now() - *last_loss_ <= loss_shown_for;
  if (has_lost && entity == context_.entity() && state.state == Health::normal) {
    state = {.state = Health::fault, .description = fmt::format("a queue overflowed: {} messages lost so far", lost_)};
  }
  sending.from = entity;
  context_.publish(std::move(state), sending);
}

}  // namespace lutra
