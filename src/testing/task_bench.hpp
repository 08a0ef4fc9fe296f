#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "runtime/event_pump.hpp"
#include "runtime/probe.hpp"
#include "runtime/replies.hpp"
#include "storage/scratch_folder.hpp"
#include "world/virtual_computer.hpp"

namespace lutra {

/// Runs one task, or a whole configuration, in virtual time with simulated ports and a scratch disk.
///
/// Delivery takes no time: when publish() returns, all that followed from it has happened, apart from timers,
/// offloaded work and batched subscriptions, which need advance().
class TaskBench {
public:
  static constexpr imc::SystemId vessel_id = 0x2810;
  static constexpr imc::SystemId console_id = 0x4001;

  /// Keys and values. "[Section] Key" reaches another section than the task's own.
  using Keys = std::vector<std::pair<std::string, std::string>>;

  /// Starts the task. @throws InputError for an unknown task or key, or a bad value.
  explicit TaskBench(const std::string& task, const Keys& keys = {});

  /// Starts all that a configuration file enables in those profiles.
  TaskBench(const std::filesystem::path& file, const Names& profiles, const Keys& keys);

  ~TaskBench();

  /// As from another task aboard.
  void publish(imc::Any body, const Sending& sending = {}) { publish_from("Bench", std::move(body), sending); }

  /// As from the entity with that label, which is made up if no task has it.
  void publish_from(const std::string& label, imc::Any body, const Sending& sending = {});

  /// As from an operator's console, through a transport. By default it is addressed to the vessel.
  void receive(imc::Any body, imc::SystemId source = console_id, std::optional<imc::SystemId> destination = {});

  /// Answers the last `Question` that a task has published, as Task::request() expects. @throws Error if there is none.
  template <imc::Body Question, imc::Body Reply>
  void reply(Reply body) {
    const imc::Message question = last_message(Question::message_type);
    if constexpr (HasRequestId<Question> && HasRequestId<Reply>)
      body.request_id = question.body.as<Question>()->request_id;
    publish(std::move(body), Sending::back_to(question.header));
  }

  /// Changes a parameter as a console does. The label is by default the task's own.
  void set(const std::string& key, const std::string& value, const std::string& label = {});

  void advance(Duration span) { scheduler_.run_for(span); }

  /// Advances in steps of 50 ms until `condition` holds. False if it did not within `limit`.
  bool advance_until(const std::function<bool()>& condition, Duration limit);

  /// Stops and starts the vessel, with the same disk and boat.
  void restart();

  /// The same with no warning: work that was not done is lost.
  void cut_power();

  /// Stops the vessel in order.
  void stop();

  /// All that the tasks have published, oldest first.
  const std::vector<imc::Message>& messages() const { return messages_; }

  /// Forgets those, so that the next checks see only what follows.
  void clear() { messages_.clear(); }

  template <imc::Body T>
  std::vector<T> all() const {
    std::vector<T> bodies;
    for (const imc::Message& message : messages_) {
      if (const T* body = message.body.as<T>()) bodies.push_back(*body);
    }
    return bodies;
  }

  template <imc::Body T>
  std::size_t count() const {
    return std::ranges::count(messages_, &T::message_type,
                              [](const imc::Message& message) { return message.body.type(); });
  }

  /// The last of that type, from the entity with that label if one is given. @throws Error if there is none.
  template <imc::Body T>
  const T& last(const std::string& label = {}) const {
    return *last_message(T::message_type, label).body.template as<T>();
  }
  const imc::Message& last_message(const imc::MessageType& type, const std::string& label = {}) const;

  /// The health of the task's main entity, or of another.
  Health health(const std::string& label = {}) const {
    return last<imc::EntityState>(label.empty() ? label_ : label).state;
  }

  /// Every log book line so far.
  const std::string& log_book() const { return log_book_; }

  Vessel& vessel() { return computer_->vessel; }
  world::VirtualExecutor& clock() { return computer_->executor; }
  world::ModelledHost& host() { return *computer_->host; }
  world::Boat& boat() { return *setup_.hardware.boat; }

  /// The emulated devices that drivers open.
  world::Deck& deck() { return *setup_.hardware.deck; }
  const std::filesystem::path& data_folder() const { return folder_.path(); }

  /// The vessel's own sockets, at 10.0.0.1, and another computer's, at 10.0.0.2.
  world::VirtualNetwork& network() { return *setup_.network; }
  world::VirtualNetwork& shore() { return *shore_; }

  /// Wraps a handler for the sockets of shore() to call.
  template <class... Args>
  Callback<Args...> callback(std::type_identity_t<std::function<void(Args...)>> handler) {
    return shore_events_.callback<Args...>(std::move(handler));
  }

private:
  void configure(const std::string& section, const Keys& keys);
  void boot();

  storage::ScratchFolder folder_;
  world::Scheduler scheduler_{1'780'308'000};
  world::VirtualLan lan_{scheduler_};
  world::VirtualComputer::Setup setup_{
      .clock = {.least_delay = {}, .most_delay = {}}, .network = lan_.add_host(), .hardware = {scheduler_, Random{2}}};
  std::shared_ptr<world::VirtualNetwork> shore_ = lan_.add_host();
  world::VirtualExecutor shore_executor_{scheduler_, setup_.clock, Random{0}};
  EventPump shore_events_{shore_executor_};
  VesselRequest request_;
  std::string label_;
  std::vector<imc::Message> messages_;
  std::vector<imc::Any> fed_;
  std::string log_book_;
  std::unique_ptr<world::VirtualComputer> computer_;
  std::unique_ptr<Probe> probe_;
};

}  // namespace lutra
