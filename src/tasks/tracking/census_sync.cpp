#include "census_sync.hpp"

#include "storage/file.hpp"

namespace lutra {

CensusSync::CensusSync(Task* task, const study::TagSheet& sheet, std::function<double()> time_s)
    : task_{*task}, sheet_{sheet}, time_s_{std::move(time_s)} {
  task->subscribe_batched({imc::CensusFinding::message_id, imc::CensusStop::message_id},
                          [this](const imc::Message& message) {
                            if (ledger_.merge(message.body, time_s_()) && taker_) save_soon();
                          },
                          {.from = From::anyone, .keep = Keep::queue});
  task->subscribe<imc::CensusCall>(
      [this](const imc::CensusCall& call, const imc::Message& message) {
        if (taker_ && message.header.source != task_.vessel().id)
          taker_->hear(call, message.header.source, task_.now());
      },
      {.from = From::anyone});
  task->subscribe<imc::TagEstimate>([this](const imc::TagEstimate& estimate) {
    if (taker_) taker_->hear(estimate, estimate.ping_time + time_s_() - task_.wall_time_s());
  });
}

void CensusSync::start() {
  using Read = std::pair<std::vector<imc::Any>, std::optional<std::string>>;
  task_.offload(
      [file = task_.vessel().db_folder / hunt::census_file_name] {
        Read read;
        read.second = storage::attempt([&] { read.first = hunt::read_census_file(file); });
        return read;
      },
      [this](const Read& read) {
        if (read.second) task_.log_warning("{}", *read.second);
        // Their times were checked when they came, and the clock may be wrong so soon after a restart.
        for (const imc::Any& record : read.first) ledger_.merge(record, HUGE_VAL);
      });
}

void CensusSync::vet(const imc::Any& maneuver, const chart::Plane& plane) const {
  if (const auto* census = maneuver.as<imc::Census>()) static_cast<void>(hunt::CensusTerms{*census, sheet_, plane});
}

std::shared_ptr<hunt::Errand> CensusSync::follow(const imc::HuntOrder& order, const chart::Plane& plane) {
  const auto* census = order.hunt.as<imc::Census>();
  is_latest_ = census != nullptr;
  if (census == nullptr) return nullptr;
  hunt::CensusTerms terms{*census, sheet_, plane};
  if (taker_) {
    taker_->change(std::move(terms));
  } else {
    taker_ = std::make_shared<hunt::CensusTaker>(std::move(terms), ledger_, sheet_);
  }
  plane_ = plane;
  began_s_ = order.began_at;
  taker_->set_clock(began_s_, task_.now(), time_s_());
  return taker_;
}

void CensusSync::hear(const tracking::Detection& detection, double age_s) {
  if (!taker_) return;
  taker_->hear(study::tag_of(detection.heard),
               {time_s_() - age_s, detection.vessel, plane_.to_point(*detection.position())},
               detection.vessel == task_.vessel().id);
}

void CensusSync::tell(hunt::Phase phase) {
  if (!taker_) return;
  taker_->set_clock(began_s_, task_.now(), time_s_());
  tell_news();
  // Records may be lost on the way, and a boat or the station may have been away, so they are all repeated in turn.
  if (task_.now() >= repeated_at_ + 5s) {
    repeated_at_ = task_.now();
    for (imc::Any& record : cursor_.next(ledger_, began_s_, task_.vessel().id)) task_.publish(std::move(record));
  }
  if (phase == hunt::Phase::away || phase == hunt::Phase::end) return;
  const imc::CensusCall& call = taker_->call();
  const bool is_news = call.serial != told_.serial || call.caller != told_.caller || call.flags != told_.flags;
  if (!is_news && task_.now() < told_at_ + 5s) return;
  told_at_ = task_.now();
  task_.publish(told_ = call);
}

void CensusSync::tell_news() {
  for (const std::string& line : taker_->take_lines()) task_.log_info("{}", line);
  for (imc::Any& record : taker_->take_news()) {
    task_.publish(std::move(record));
    save_soon();
  }
}

void CensusSync::end() {
  if (taker_) tell_news();
  taker_.reset();
}

void CensusSync::save_soon() {
  if (std::exchange(is_saving_, true)) return;
  task_.after(30s, [this] {
    is_saving_ = false;
    if (!task_.can_offload()) return save_soon();
    task_.try_offload([file = task_.vessel().db_folder / hunt::census_file_name,
                       records = ledger_.records()] { hunt::write_census_file(file, records); },
                      [this](const std::optional<std::string>& problem) {
                        if (problem && !std::exchange(has_warned_, true))
                          task_.log_warning("the census is not saved: {}", *problem);
                      });
  });
}

}  // namespace lutra
