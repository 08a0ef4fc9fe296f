#include "agreement/holdings.hpp"
#include "agreement/roll_call.hpp"
#include "imc/msg/agreement_query.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/version_info.hpp"
#include "imc/msg/zones_state.hpp"
#include "kit/tag_sheet_key.hpp"
#include "link/settings.hpp"
#include "runtime/monitoring_ports.hpp"
#include "runtime/task_memory.hpp"

namespace lutra {
namespace {

class AgreementMonitor final : public Task {
public:
  explicit AgreementMonitor(Context& context)
      : Task{context}, listed_{agreement::listed_configurations(vessel().config)} {
    subscribe({imc::HeldDigests::message_id, imc::ExpectedDigests::message_id, imc::VersionInfo::message_id},
              [this](const imc::Message& message) {
                roll_call_->hear(message, now());
                step();
              });
    subscribe_batched<imc::LinkState>(
        [this](const imc::LinkState& link) {
          roll_call_->set_link(link.peer, !link.path.empty(), link.path.starts_with("mesh"), now());
        },
        {.keep = Keep::queue, .capacity = 4096});
    subscribe<imc::AgreementQuery>([this](const imc::AgreementQuery& query, const imc::Message& message) {
      if (query.count != 0) return;
      if (query.place < table_.size()) reply(message.header, table_[query.place]);
      reply(message.header, imc::AgreementQuery{query.place, static_cast<std::uint16_t>(table_.size())});
    });
    subscribe<imc::ZonesState>([this](const imc::ZonesState& state) {
      zones_ = agreement::zones_digest(state.digest);
      take_holdings();
    });
    every(1s, [this] { step(); });
    every(5s, [this] { check_holdings(false); });
    every(300s, [this] { check_holdings(true); });
    // So that every log has the table.
    every(60s, [this] {
      for (const imc::Agreement& row : table_) publish(row);
    });
  }

  void on_start() override {
    std::vector<agreement::RollCall::Member> peers;
    for (const link::PeerSettings& peer : link::read_peers(vessel().config)) {
      const auto listed = listed_.find(peer.name);
      if (peer.role != link::PeerRole::read_only)
        peers.push_back(
            {peer.id, peer.name, peer.role == link::PeerRole::operator_, listed != listed_.end() ? listed->second : 0});
    }
    roll_call_.emplace(agreement::RollCall::Member{vessel().id, vessel().name},
                       vessel().config.find(agreement::fleet_section) != nullptr, peers, outlet());
    const auto keeps_zones = [&](const auto& each) { return entities().section_of(each.id) == "Supervisors.Zones"; };
    if (std::ranges::none_of(entities().all(), keeps_zones)) zones_ = 0;
    check_holdings(false);
    step();
  }

private:
  // The holdings outlast a restart of this task, which would otherwise take a changed file for the one in use.
  void check_holdings(bool rereads) {
    if (is_checking_ && !rereads) return;
    if (!can_offload()) return;
    is_checking_ = true;
    const auto* source = context().ports().find<ConfigSource>();
    offload(
        [holdings = port<TaskMemory>().of<std::optional<agreement::Holdings>>(entity()), &config = vessel().config,
         sheet = sheet_.shared(), source, changes = port<LiveChanges>().all(), rereads] {
          if (!*holdings) holdings->emplace(config, *sheet, source != nullptr ? source->read : nullptr);
          return (*holdings)->check(changes, rereads);
        },
        [this](const imc::HeldDigests& held) {
          is_checking_ = false;
          held_ = held;
          take_holdings();
        });
  }

  void take_holdings() {
    if (!held_ || !zones_) return;
    held_->zones = *zones_;
    roll_call_->set_held(*held_);
    step();
  }

  void step() {
    if (!roll_call_->step(now())) return;
    const auto before = std::exchange(table_, roll_call_->table());
    for (std::size_t place = 0; place < table_.size(); ++place) {
      const imc::Agreement& row = table_[place];
      if (!before.empty() && agreement::is_same(before[place], row)) continue;
      publish(row);
      if (!before.empty() && before[place].detail == row.detail) continue;
      if (place == 0 && !disagrees(row)) report_ok(row.detail.empty() ? "active" : row.detail);
      cancel(warnings_[place]);
      // New zones take a moment to reach all boats, which is no cause for alarm.
      if (disagrees(row)) warnings_[place] = after(10s, [this, place] { warn(place); });
    }
  }

  void warn(std::size_t place) {
    place == 0 ? report_fault("{}", table_[place].detail) : log_warning("{}", table_[place].detail);
  }

  static bool disagrees(const imc::Agreement& row) { return row.verdict == imc::Agreement::Verdict::disagrees; }

  kit::TagSheetKey sheet_{this};
  std::map<std::string, agreement::Digest> listed_;
  std::optional<agreement::RollCall> roll_call_;
  std::vector<imc::Agreement> table_;
  std::map<std::size_t, TimerId> warnings_;  // By place in the table.
  std::optional<imc::HeldDigests> held_;
  std::optional<agreement::Digest> zones_;
  bool is_checking_ = false;
};
LUTRA_TASK(AgreementMonitor, "Monitors.Agreement",
           "Compares this system's chart, tag sheet, zones and configuration with its station's, or its boats'.");

}  // namespace
}  // namespace lutra
