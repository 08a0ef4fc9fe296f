#include "runtime/task.hpp"

#include "imc/schema.hpp"
#include "storage/file.hpp"

namespace lutra {

SubscriptionId Task::subscribe_batched(std::vector<std::uint16_t> types,
                                       std::function<void(const imc::Message&)> handler, Listening options) {
  static constexpr std::atomic<bool> never{false};
  options.wakes_while = &never;
  return subscribe(std::move(types), std::move(handler), options);
}

void Task::try_offload(std::function<void()> work, std::function<void(const std::optional<std::string>&)> done) {
  offload([work = std::move(work)] { return storage::attempt(work); }, std::move(done));
}

void Task::every(Parameter<double>& pace, const std::function<void()>& handler) {
  if (pace.info.unit != "Hz" && pace.info.unit != "s") throw Error{"'{}' needs the unit Hz or s", pace.info.name};
  const auto start = [this, &pace, handler, timer = std::make_shared<TimerId>()] {
    cancel(*timer);
    *timer = every(from_seconds(pace.info.unit == "Hz" ? 1 / pace : *pace), handler);
  };
  start();
  pace.on_change(start);
}

std::vector<std::uint16_t> message_ids(const Names& names) {
  std::vector<std::uint16_t> ids;
  for (const std::string& name : names) {
    const auto number = to_number(name);
    if (number && *number >= 0 && *number < imc::no_message) ids.push_back(static_cast<std::uint16_t>(*number));
    if (const imc::MessageType* type = imc::Schema::built_in().find(name)) ids.push_back(type->id);
  }
  return ids;
}

}  // namespace lutra
