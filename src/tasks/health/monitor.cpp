#include <algorithm>
#include <set>

#include "health/data_flow.hpp"
#include "health/history.hpp"
#include "health/pattern.hpp"
#include "health/rules.hpp"
#include "imc/msg/connection_statistics.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/health_control.hpp"
#include "imc/msg/health_summary.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/reflection.hpp"
#include "reactor.hpp"
#include "runtime/latest.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

using Group = health::Statistics::Group;

class HealthMonitor final : public Task {
public:
  explicit HealthMonitor(Context& context) : Task{context} {
    const Listening readings{.from = From::own, .keep = Keep::queue, .capacity = 4096};
    const Listening from_peers{.from = From::anyone, .keep = Keep::queue, .capacity = 4096};
    own_fields_ = subscribe_batched({}, [this](const imc::Message& message) { read_fields(message); }, readings);
    others_fields_ = subscribe_batched(
        {},
        [this](const imc::Message& message) {
          if (!message.origin.is_local()) read_fields(message);
        },
        from_peers);
    if (watches_fleet_) {
      subscribe_batched(
          {imc::Statistics::message_id, imc::RuleFiring::message_id, imc::HealthSummary::message_id,
           imc::FailsafeState::message_id},
          [this](const imc::Message& message) {
            if (!message.origin.is_local())
              history_.add(vessel().name_of(message.header.source), message.body, wall_time_s());
          },
          from_peers);
    }
    subscribe<imc::HealthQuery>([this](const imc::HealthQuery& query, const imc::Message& message) {
      if (is_for_us(message)) reply(message.header, answer(query));
    });
    subscribe<imc::HealthControl>([this](const imc::HealthControl& control, const imc::Message& message) {
      if (is_for_us(message) && control.op <= imc::HealthControl::Op::reload) obey(control, message);
    });
    every(1s, [this] { tick(); });
  }

  void on_start() override {
    adopt(std::move(first_book_));
    sample(true);
  }

  void on_stop() override { close_windows(true); }

private:
  bool is_for_us(const imc::Message& message) const { return message.header.destination == vessel().id; }

  void adopt(health::RuleBook book) {
    std::vector<std::uint16_t> own;
    std::vector<std::uint16_t> others;
    for (const health::Specification& specification : book.specifications) {
      if (specification.type != nullptr)
        (specification.is_of_other_system ? others : own).push_back(specification.type->id);
    }
    retarget(own_fields_, own);
    retarget(others_fields_, others);
    rates_connections_ = std::ranges::any_of(book.specifications, health::may_rate_connections);
    ratings_ = health::Ratings{std::move(book.specifications)};
    for (const imc::RuleFiring& firing : rules_.set_rules(std::move(book.rules))) tell(firing);
  }

  void read_fields(const imc::Message& message) {
    const bool is_own = message.origin.is_local();
    const auto [publisher, task] =
        name({is_own ? imc::no_system : message.header.source, message.header.source_entity});
    for (const health::Specification& specification : ratings_.specifications()) {
      if (specification.type != message.body.type()) continue;
      const std::string path =
          fmt::format("field/{}/{}.{}", publisher, specification.type->name, specification.field->name);
      if (health::matches(specification.path, path))
        statistics_.take_field(path, task, imc::number_in(message.body, *specification.field));
    }
  }

  std::pair<std::string, std::string> name(const health::FlowSample& flow) {
    if (flow.system != imc::no_system) return {vessel().name_of(flow.system), ""};
    if (flow.entity == imc::no_entity) return {"*", ""};
    if (flow.entity >= entities_.size()) entities_ = entities().all();
    if (flow.entity >= entities_.size()) return {"?", ""};
    // A task's main entity is the first of its section.
    const imc::EntityInfo& info = entities_[flow.entity];
    return {info.label, std::ranges::find(entities_, info.component, &imc::EntityInfo::component)->label};
  }

  bool sample(bool with_connections) {
    for (health::TaskSample& task : tasks_) task.takes_received = with_connections;
    const Instant time = now();
    port<TaskBoard>().sample(tasks_);
    statistics_.take(tasks_, time);
    statistics_.take(port<Gauges>().sample(vessel().log_folder), time);
    if (link_status_) statistics_.take(*std::exchange(link_status_, std::nullopt), time);
    statistics_.end_sample(time);
    active_until_.resize(tasks_.size());
    for (std::size_t place = 0; place < tasks_.size(); ++place) {
      if (health::has_traffic(tasks_[place])) active_until_[place] = time + 5s;
    }
    return ratings_.update(statistics_.series(), time);
  }

  void tick() {
    // The first tick may come at once, and rates over so short a time are noise.
    if (++ticks_ == 1) return;
    const bool ends_window = (ticks_ - 1) % window_s_ == 0;
    // Sampling every other second is enough while the boat is disarmed and nobody is viewing it.
    const bool is_disarmed = helm_ && helm_->rank == imc::HelmRank::disarmed;
    if (is_disarmed && now() > viewed_until_ && ticks_ % 2 == 0 && !ends_window) return;
    // Connections are most of the work. Once a window is enough while nothing rates them and nobody is viewing.
    // The first window finds out which there are.
    bool has_news = sample(ends_window || windows_ == 0 || rates_connections_ || now() <= viewed_until_);
    for (const imc::RuleFiring& firing : rules_.update(ratings_, reactor_.autonomy_level(), now())) {
      tell(firing);
      has_news = true;
    }
    if (ends_window) {
      close_windows(windows_++ % flow_windows_ == 0);
      ask_link();
    }
    if (has_news || ends_window) publish(summary());
  }

  void close_windows(bool with_flows) {
    for (const Group group : {Group::parts, Group::flows}) {
      if (group == Group::flows && !with_flows) continue;
      for (const imc::Any& message : statistics_.close_window(group, now())) {
        history_.add(vessel().name, message, wall_time_s());
        publish(message);
      }
    }
    history_.seal();
  }

  // One peer at a time keeps the answer short.
  void ask_link() {
    const auto links = links_.fresh();
    if (links.empty()) return;
    request<imc::LinkStatus>(imc::LinkStatus{.peer = links[windows_ % links.size()].body.name}, 1s,
                             [this](auto status) { link_status_ = std::move(status); }, {.to = vessel().id});
  }

  void tell(const imc::RuleFiring& firing) {
    using State = imc::RuleFiring::State;
    log_warning("{}", health::describe(firing));
    publish(firing);
    history_.add(vessel().name, firing, wall_time_s());
    if (firing.state == State::fired || firing.state == State::approved) reactor_.carry_out(firing);
  }

  imc::HealthSummary summary() const {
    constexpr std::size_t most_told = 20;
    std::vector<imc::Any> requests = rules_.requests();
    requests.resize(std::min(requests.size(), most_told));
    return {static_cast<std::uint16_t>(ratings_.specifications().size()),
            static_cast<std::uint16_t>(ratings_.normal_count()), ratings_.messages(false, most_told),
            std::move(requests)};
  }

  imc::HealthReport answer(const imc::HealthQuery& query) {
    using Topic = imc::HealthQuery::Topic;
    viewed_until_ = now() + 10s;
    if (query.topic == Topic::history) {
      if (query.page == 0) history_.seal();
      return history_.page(query);
    }
    std::vector<imc::Any> rows;
    if (query.topic == Topic::ratings) rows = ratings_.messages(true, 5000);
    if (query.topic == Topic::connections) rows = statistics_.recent(Group::flows, now());
    if (query.topic == Topic::status) {
      rows = statistics_.latest(Group::parts, now());
      rows.emplace_back(summary());
      if (failsafes_) rows.emplace_back(*failsafes_);
    }
    for (std::size_t place = 0; query.topic <= Topic::flow && place < tasks_.size(); ++place) {
      imc::TaskFlow row = health::flow_row(tasks_[place], now() < active_until_[place]);
      if (query.topic == Topic::flow)
        health::add_lists(row, tasks_[place], port<TaskBoard>().subscriptions(place), namer_);
      rows.emplace_back(std::move(row));
    }
    imc::HealthReport report = health::page_of(rows, query);
    report.system = vessel().name;
    report.time = wall_time_s();
    return report;
  }

  void obey(const imc::HealthControl& control, const imc::Message& message) {
    using Op = imc::HealthControl::Op;
    const auto problem = storage::attempt([&] {
      if (message.origin.role != imc::Role::operator_) throw InputError{"only an operator may do that"};
      if (control.op == Op::reload) return reload(message.header);
      const imc::RuleFiring firing = rules_.answer(control.id, control.op == Op::approve, now());
      tell(firing);
      publish(summary());
      reply(message.header, imc::HealthControl{Op::success, control.id, health::describe(firing)});
    });
    if (problem) reply(message.header, imc::HealthControl{Op::error, control.id, *problem});
  }

  void reload(const imc::Header& asker) {
    using Op = imc::HealthControl::Op;
    const auto book = std::make_shared<health::RuleBook>();
    try_offload([book, read = port<ConfigSource>().read] { *book = health::read_rule_book(read()); },
                [this, book, asker](const std::optional<std::string>& problem) {
                  if (!problem) adopt(std::move(*book));
                  const std::string outcome = problem ? "the old rules stay: " + *problem
                                                      : fmt::format("{} specifications and {} rules are read",
                                                                    ratings_.specifications().size(), rules_.size());
                  log_info("{}", outcome);
                  reply(asker, imc::HealthControl{problem ? Op::error : Op::success, 0, outcome});
                });
  }

  bool rates_connections_ = false;
  Parameter<int> window_s_{
      this, "Window", {.initial = 10, .unit = "s", .about = "Of the statistics that are sent", .min = 1, .max = 600}};
  Parameter<int> flow_windows_{
      this,
      "Windows For Connections",
      {.initial = 6, .about = "Theirs is so many times as long, since they are many", .min = 1, .max = 100}};
  Parameter<double> history_mib_{this,
                                 "History Size",
                                 {.initial = 1,
                                  .unit = "MiB",
                                  .about = "Kept in memory for a viewer who comes late",
                                  .min = 0,
                                  .max = 1000,
                                  .change = Change::restart}};
  Parameter<bool> watches_fleet_{
      this,
      "Watch Fleet",
      {.about = "Asks the link's peers for their statistics, ratings and failsafes, as a shore station does",
       .change = Change::restart}};
  Reactor reactor_{this};
  health::RuleBook first_book_ = health::read_rule_book(vessel().config);
  health::Statistics::Namer namer_ = [this](const health::FlowSample& flow) { return name(flow); };
  health::Statistics statistics_{namer_};
  health::Ratings ratings_{{}};
  health::RuleEngine rules_{static_cast<std::uint32_t>(1000 * (1 + random().next() % 999))};
  health::History history_{static_cast<std::size_t>(history_mib_ * (1 << 20))};
  std::vector<health::TaskSample> tasks_;
  std::vector<Instant> active_until_;
  std::vector<imc::EntityInfo> entities_;
  LatestEach<imc::LinkState> links_{this};
  std::optional<imc::LinkStatus> link_status_;
  Latest<imc::FailsafeState> failsafes_{this};
  SubscriptionId own_fields_{};
  SubscriptionId others_fields_{};
  Latest<imc::HelmState> helm_{this};
  Instant viewed_until_;
  long ticks_ = 0;
  long windows_ = 0;
};
LUTRA_TASK(
    HealthMonitor, "Monitors.Health",
    "Keeps statistics of the computer, the tasks and their connections; rates them by `[Health Specifications]`; "
    "and reacts by each `[Health Rule NAME]`.");

}  // namespace
}  // namespace lutra
