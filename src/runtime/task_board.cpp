#include "runtime/task_board.hpp"

#include <algorithm>

namespace lutra {
namespace {

class Board final : public TaskBoard {
public:
  Board(VesselParts& parts, const std::vector<std::unique_ptr<TaskHost>>& hosts) : parts_{parts}, hosts_{hosts} {}

  void sample(std::vector<health::TaskSample>& tasks) override {
    parts_.is_metered = true;
    tasks.resize(hosts_.size());
    for (std::size_t place = 0; place < hosts_.size(); ++place) {
      if (tasks[place].section.empty()) tasks[place] = {label_of(*hosts_[place]), hosts_[place]->section()};
      hosts_[place]->sample(tasks[place]);
    }
  }

  std::vector<std::uint16_t> subscriptions(std::size_t place) override { return hosts_.at(place)->subscribed_types(); }

  std::optional<std::string> critical_trouble(Duration patience) override {
    const Instant now = parts_.executor.now();
    for (const auto& host : hosts_) {
      const bool has_hung = host->silence(now) > patience;
      if ((has_hung || host->state() != health::TaskState::running) && is_critical(*host))
        return fmt::format("{} {}", label_of(*host), has_hung ? "does not answer" : "has failed");
    }
    return std::nullopt;
  }

  bool is_silent(imc::EntityId entity) override {
    // Every task steps at least once a second.
    constexpr Duration patience = 2s;
    const Instant now = parts_.executor.now();
    return std::ranges::any_of(hosts_, [&](const auto& host) {
      return host->silence(now) > patience && parts_.entities.section_of(entity) == host->section();
    });
  }

  imc::EntityId order(const std::string& task, Order order, const std::string& by_whom) override {
    Names labels;
    for (const auto& host : hosts_) {
      if (labels.emplace_back(label_of(*host)) != task && host->section() != task) continue;
      if (order == Order::stop && is_critical(*host))
        throw InputError{"{} is critical, so it can only be restarted", labels.back()};
      host->order(order, by_whom);
      return host->first_entity();
    }
    throw InputError{"no task is called '{}'{}", task, suggestion(task, labels)};
  }

private:
  std::string label_of(const TaskHost& host) const { return parts_.entities.label_of(host.first_entity()); }

  bool is_critical(const TaskHost& host) const {
    return std::ranges::count(parts_.entities.critical(), host.first_entity()) > 0;
  }

  VesselParts& parts_;
  const std::vector<std::unique_ptr<TaskHost>>& hosts_;
};

}  // namespace

std::shared_ptr<TaskBoard> make_task_board(VesselParts& parts, const std::vector<std::unique_ptr<TaskHost>>& hosts) {
  return std::make_shared<Board>(parts, hosts);
}

}  // namespace lutra
