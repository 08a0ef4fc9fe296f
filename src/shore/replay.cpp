#include "shore/replay.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include "imc/codec.hpp"
#include "shore/json.hpp"

namespace lutra::shore {
namespace {

constexpr int packets_each_turn = 50000;

}  // namespace

void RunClock::follow(const imc::Header& header) {
  constexpr double longest_gap_s = 10;
  constexpr double longest_lag_s = 3600;
  if (!owner) owner = header.source;
  const double step_s = header.time_s - time_s;
  if (header.source != *owner || !std::isfinite(step_s) || (step_s <= 0 && step_s > -longest_lag_s)) return;
  recorded_s += std::clamp(step_s, 0.0, longest_gap_s);
  time_s = header.time_s;
}

void Replay::begin_second_pass() {
  constexpr double most_summaries = 15000;
  constexpr double most_frames = 3600;
  if (!clock_.owner) throw InputError{"the log holds no messages"};
  interval_s_ =
      std::max(1.0, clock_.recorded_s / std::min(most_frames, most_summaries / static_cast<double>(sources_.size())));
  clock_ = {clock_.owner};
  fleet_.emplace(
      *clock_.owner, [this](imc::SystemId id) { return names_.knows(id) ? names_.system(id) : name_of_(id); }, false);
  reader_.emplace(path_);
}

void Replay::add_frame() {
  constexpr std::size_t bytes_before_thinning = 16 << 20;
  const LatestValues& overview = fleet_->overview();
  frames_.push_back(splice_object({{"time", to_line(rounded(clock_.time_s, 2))},
                                   {"items", overview.changes_since(std::exchange(seen_, overview.revision()))}}));
  frames_bytes_ += frames_.back().size();
  if (frames_bytes_ > bytes_before_thinning) interval_s_ *= 2;
  next_frame_s_ = clock_.recorded_s + interval_s_;
}

std::string Replay::streams_json() {
  SerialisedMembers members;
  for (const auto& [id, system] : fleet_->systems())
    members.emplace_back(std::to_string(id), system.detail.changes_since(0, {"stream/", "labels"}));
  return splice_object(members);
}

std::optional<std::string> Replay::advance() {
  if (!reader_) reader_.emplace(path_);
  for (int packets = 0; packets < packets_each_turn; ++packets) {
    const auto frame = reader_->next();
    if (!frame && !fleet_) {
      begin_second_pass();
      continue;
    }
    if (!frame) {
      add_frame();
      SerialisedMembers members{{"damaged_bytes", to_line(reader_->damaged_bytes())}, {"streams", streams_json()}};
      members.emplace_back("frames", splice_array(std::exchange(frames_, {})));
      return splice_object(members);
    }
    clock_.follow(frame->header);
    if (fleet_) {
      fleet_->hear(imc::decode(*frame), clock_.time_s);
      if (clock_.recorded_s >= next_frame_s_) add_frame();
    } else {
      names_.learn(*frame);
      sources_.insert(frame->header.source);
    }
  }
  return std::nullopt;
}

std::optional<std::string> RecordedSeries::advance() {
  const std::uint16_t type = imc::Schema::built_in().get(stream_.substr(0, stream_.find('/'))).id;
  if (!reader_) reader_.emplace(path_);
  for (int packets = 0; packets < packets_each_turn; ++packets) {
    const auto frame = reader_->next();
    if (!frame) {
      const std::vector<Sample> samples = series_.samples();
      if (samples.empty())
        throw InputError{"the run has no stream '{}' with a number '{}'", one_line(stream_), one_line(field_)};
      return series_json(samples);
    }
    clock_.follow(frame->header);
    if (frame->id != type || frame->header.source != system_) continue;
    const imc::Message message = imc::decode(*frame);
    const auto value = stream_name(stream_of(message)) == stream_ ? plotted_in(message.body, field_) : std::nullopt;
    if (value) series_.add({clock_.time_s, *value});
  }
  return std::nullopt;
}

}  // namespace lutra::shore
