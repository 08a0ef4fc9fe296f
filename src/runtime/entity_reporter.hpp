#pragma once

#include <map>
#include <optional>
#include <string>

#include "runtime/context.hpp"

namespace lutra {

/// Keeps and publishes the health of one task's entities.
class EntityReporter {
public:
  explicit EntityReporter(Context& context) : context_{context} {}

  static std::vector<std::uint16_t> request_types();

  /// Adds an entity, whose health is `boot` at first.
  void add(imc::EntityId entity);

  /// A change of health is published and logged at once; a new description alone waits for publish_all().
  void report(imc::EntityId entity, Health health, std::string description);
  void report_all(Health health, const std::string& description);

  /// Call it before on_start(), to forget which entities have reported.
  void expect_reports();

  /// Call it after on_start(). Entities that have not reported are then healthy.
  void assume_healthy();

  /// Tells of lost messages. The main entity shows a fault for a while, unless its health is already worse.
  void report_lost(std::size_t count);

  void publish_all();

  /// Answers QueryEntityState and QueryEntityInfo.
  void handle(const imc::Message& request);

private:
  struct Entry {
    imc::EntityState state{.state = Health::boot, .description = "starting"};
    bool has_reported = false;
  };

  void publish(imc::EntityId entity, Sending sending = {});

  Context& context_;
  std::map<imc::EntityId, Entry> entries_;
  std::size_t lost_ = 0;
  std::optional<Instant> last_loss_;
};

}  // namespace lutra
