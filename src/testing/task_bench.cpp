#include "testing/task_bench.hpp"

#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "logs/log_book.hpp"

namespace lutra {

TaskBench::TaskBench(const std::string& task, const Keys& keys) {
  request_.config_file =
      folder_.write("bench.ini", fmt::format("[General]\nVehicle = bench\n[IMC Addresses]\nbench = {}\n", vessel_id));
  request_.profiles = {"Simulation"};
  setup_.only = {task};
  configure(task, keys);
  boot();
}

TaskBench::TaskBench(const std::filesystem::path& file, const Names& profiles, const Keys& keys) {
  request_.config_file = file;
  request_.profiles = profiles;
  configure("General", keys);
  boot();
}

TaskBench::~TaskBench() = default;

void TaskBench::configure(const std::string& section, const Keys& keys) {
  request_.is_confined = true;
  request_.log_root = folder_ / "log";
  request_.db_root = folder_ / "db";
  for (const auto& [key, value] : keys) {
    request_.overrides.emplace_back(
        key.starts_with('[') ? fmt::format("{} = {}", key, value) : fmt::format("[{}] {} = {}", section, key, value),
        Place{});
  }
  setup_.read_config = [this] { return load_vessel(request_).config; };
  setup_.console = [this](const imc::LogBookEntry& entry) { log_book_ += logs::format_entry(entry) + '\n'; };
}

void TaskBench::boot() {
  computer_ = std::make_unique<world::VirtualComputer>(scheduler_, load_vessel(request_), setup_);
  for (const Finding& finding : vessel().findings()) {
    if (finding.severity != Finding::Severity::note) throw InputError{finding.place, "{}", finding.text};
  }
  label_ = vessel().entities().label_of(0);
  probe_ = std::make_unique<Probe>(vessel(), std::vector{imc::no_message}, [this](const imc::Message& message) {
    const auto fed = std::ranges::find(fed_, message.body.data(), &imc::Any::data);
    if (fed == fed_.end()) return messages_.push_back(message);
    fed_.erase(fed);
  });
  vessel().start();
  advance({});
}

void TaskBench::publish_from(const std::string& label, imc::Any body, const Sending& sending) {
  EntityTable& entities = vessel().entities();
  const imc::EntityId entity = entities.find(label) ? *entities.find(label) : entities.reserve(label, "Bench");
  fed_.push_back(body);
  vessel().bus().publish(
      {{sending.time_s.value_or(clock().wall_time_s()), vessel().info().id, sending.to, entity, sending.to_entity},
       std::move(body),
       {.role = sending.role, .is_answer = sending.is_answer}});
  advance({});
}

void TaskBench::receive(imc::Any body, imc::SystemId source, std::optional<imc::SystemId> destination) {
  fed_.push_back(body);
  computer_->receive(std::move(body), source, destination.value_or(vessel().info().id));
  advance({});
}

void TaskBench::set(const std::string& key, const std::string& value, const std::string& label) {
  receive(imc::SetEntityParameters{label.empty() ? label_ : label, {imc::EntityParameter{key, value}}});
}

bool TaskBench::advance_until(const std::function<bool()>& condition, Duration limit) {
  for (const Duration end = scheduler_.elapsed() + limit; !condition(); advance(50ms)) {
    if (scheduler_.elapsed() >= end) return false;
  }
  return true;
}

void TaskBench::restart() {
  stop();
  cut_power();
}

void TaskBench::cut_power() {
  probe_.reset();
  computer_.reset();
  advance(1s);
  boot();
}

void TaskBench::stop() {
  vessel().stop();
  advance({});
}

const imc::Message& TaskBench::last_message(const imc::MessageType& type, const std::string& label) const {
  const auto entity = computer_->vessel.entities().find(label);
  for (auto message = messages_.rbegin(); message != messages_.rend(); ++message) {
    if (message->body.type() == &type && (label.empty() || message->header.source_entity == entity)) return *message;
  }
  throw Error{"no {} has been published{}; the log book says:\n{}", type.name, label.empty() ? "" : " by " + label,
              log_book_};
}

}  // namespace lutra
