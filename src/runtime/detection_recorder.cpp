#include "runtime/detection_recorder.hpp"

#include <algorithm>
#include <utility>

#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "runtime/task_host.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr Duration retry_period = 5s;

// The most detections that are kept in memory while the disk hangs.
constexpr std::size_t max_waiting = 100'000;

}  // namespace

bool DetectionRecorder::keeps(std::uint16_t type) {
  return type == imc::TBRFishTag::message_id || type == imc::TBRTiming::message_id;
}

DetectionRecorder::DetectionRecorder(VesselParts& parts)
    : parts_{parts},
      ports_{parts.ports},
      subscription_{.mailbox = &mailbox_,
                    .types = {imc::TBRFishTag::message_id, imc::TBRTiming::message_id},
                    .options = {.from = From::anyone, .keep = Keep::queue, .capacity = max_waiting},
                    .is_observer = true},
      runner_{parts.executor.attach(*this, "Detections", 10)} {
  mailbox_.set_runner(*runner_);
  inbox_ = std::make_shared<EventInbox>(*runner_);
}

// The bus is destroyed with it, so the subscription need not be removed.
DetectionRecorder::~DetectionRecorder() { inbox_->close(); }

void DetectionRecorder::start(bool has_logs) {
  if (has_logs) {
    writer_.emplace(parts_.info.log_folder, logs::Compression::gzip, parts_.info.config.print());
    parts_.bus.add(subscription_);
  }
  runner_->start();
}

bool DetectionRecorder::stop(Instant deadline) {
  runner_->stop();
  return runner_->wait_until_stopped(deadline);
}

void DetectionRecorder::notify_by(Callback<> arrived) {
  const std::scoped_lock lock{mutex_};
  arrived_ = std::move(arrived);
}

bool DetectionRecorder::has_waiting() {
  const std::scoped_lock lock{mutex_};
  return !waiting_.empty();
}

DetectionRecorder::Taken DetectionRecorder::take() {
  const std::scoped_lock lock{mutex_};
  if (waiting_.empty()) return {};
  Taken taken{waiting_.front().number};
  for (Waiting& each : std::exchange(waiting_, {})) taken.messages.push_back(std::move(each.message));
  taken_[taken.ticket] = taken.messages;
  return taken;
}

void DetectionRecorder::settle(std::uint64_t ticket, bool is_written) {
  const std::scoped_lock lock{mutex_};
  const auto taken = taken_.extract(ticket);
  if (!taken) return;
  if (is_written) return answer_waiters();
  for (imc::Message& message : taken.mapped()) send_to_spare(std::move(message), ticket);
  runner_->wake();
}

void DetectionRecorder::when_written(Callback<> written) {
  const std::scoped_lock lock{mutex_};
  collect();
  waiters_.emplace_back(count_, std::move(written));
  answer_waiters();
}

std::shared_ptr<HeldLine> DetectionRecorder::line(const LineAddress& address, HeldLine::Decode decode) {
  const std::scoped_lock lock{mutex_};
  std::shared_ptr<HeldLine>& line = lines_[address.text()];
  if (!line) line = std::make_shared<HeldLine>(parts_.executor, inbox_, patience, std::move(decode));
  return line;
}

Instant DetectionRecorder::step() { return do_due_work(parts_.executor.now()); }

void DetectionRecorder::finish() {
  runner_->finish_offloaded();
  do_due_work(Instant::max());
  runner_->finish_offloaded();
}

// Does all that is due by `now`.
Instant DetectionRecorder::do_due_work(Instant now) {
  std::vector<EventInbox::Event> events;
  inbox_->collect(events);
  for (const EventInbox::Event& event : events) storage::attempt(event);

  const std::scoped_lock lock{mutex_};
  collect();
  for (; !waiting_.empty() && waiting_.front().due <= now; waiting_.pop_front())
    send_to_spare(std::move(waiting_.front().message), waiting_.front().number);
  Instant next = waiting_.empty() ? Instant::max() : waiting_.front().due;
  for (const auto& [address, line] : lines_) {
    for (imc::Message& message : line->take_overdue(now)) send_to_spare(std::move(message), ++count_);
    next = std::min(next, line->next_due());
  }
  if (!oldest_for_spare_ || is_writing_) return next;
  if (retry_at_ && now < *retry_at_) return std::min(next, *retry_at_);
  write_spare();
  return next;
}

void DetectionRecorder::collect() {
  std::vector<QueuedMessage> queue;
  parts_.bus.collect(mailbox_, queue);
  if (!queue.empty() && waiting_.empty()) arrived_.offer();
  for (QueuedMessage& queued : queue)
    waiting_.push_back({std::move(queued.message), ++count_, parts_.executor.now() + patience});
}

void DetectionRecorder::send_to_spare(imc::Message message, std::uint64_t number) {
  if (!writer_ || for_spare_.size() >= max_waiting) return;
  for_spare_.push_back(std::move(message));
  oldest_for_spare_ = std::min(oldest_for_spare_.value_or(number), number);
}

// The spare log may use the disk space that the logger leaves free, since detections are small and cannot be replaced.
void DetectionRecorder::write_spare() {
  const VesselInfo& vessel = parts_.info;
  logs::Batch batch{spare_name_};
  if (spare_name_.empty()) {
    const double time_s = parts_.executor.wall_time_s();
    batch.log_name = spare_name_ = logs::log_name(time_s, "detections");
    imc::encode({{time_s, vessel.id}, imc::Announce{.sys_name = vessel.name}}, batch.packets);
    warn(fmt::format("detections that miss the log go to {}/{}", vessel.name, spare_name_));
  }
  for (const imc::Message& message : std::exchange(for_spare_, {}))
    storage::attempt([&] { imc::encode(message, batch.packets); });
  is_writing_ = true;
  runner_->offload(
      [this, batches = batch.packets.empty() ? std::vector<logs::Batch>{} : std::vector{batch}] {
        std::string problem;
        const auto thrown = storage::attempt([&] { problem = writer_->write(batches).problem; });
        inbox_->post([this, problem = thrown.value_or(problem)] { finish_spare(problem); }, false);
      },
      20ms);
}

// What could not be written waits in the writer.
void DetectionRecorder::finish_spare(const std::string& problem) {
  const std::scoped_lock lock{mutex_};
  is_writing_ = false;
  if (!problem.empty()) {
    if (!std::exchange(retry_at_, parts_.executor.now() + retry_period)) warn("detections wait in memory: " + problem);
    return;
  }
  retry_at_.reset();
  if (for_spare_.empty()) oldest_for_spare_.reset();
  answer_waiters();
}

void DetectionRecorder::answer_waiters() {
  std::uint64_t oldest_unwritten = oldest_for_spare_.value_or(UINT64_MAX);
  if (!waiting_.empty()) oldest_unwritten = std::min(oldest_unwritten, waiting_.front().number);
  if (!taken_.empty()) oldest_unwritten = std::min(oldest_unwritten, taken_.begin()->first);
  for (; !waiters_.empty() && waiters_.front().first < oldest_unwritten; waiters_.pop_front())
    waiters_.front().second.answer();
}

void DetectionRecorder::warn(const std::string& text) {
  const imc::LogBookEntry entry{LogLevel::warning, parts_.executor.wall_time_s(), "Detections", one_line(text)};
  if (parts_.console) parts_.console(entry);
  parts_.bus.publish({{entry.htime, parts_.info.id}, entry});
}

}  // namespace lutra
