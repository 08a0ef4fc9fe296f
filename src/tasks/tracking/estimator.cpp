#include <set>
#include <utility>

#include "hearing_watch.hpp"
#include "imc/codec.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fish_estimate.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/ping_forecast.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/sound_speed.hpp"
#include "imc/msg/tag_estimate.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "imc/positions.hpp"
#include "imc/sighting.hpp"
#include "kit/tag_sheet_key.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"
#include "study/tag_description.hpp"
#include "tracking/estimate_message.hpp"
#include "tracking/settings_history.hpp"
#include "tracking/tracker.hpp"

namespace lutra {
namespace {

imc::PingForecast message_of(const study::Tag& tag, const tracking::PingForecast& forecast) {
  using Flags = imc::PingForecast::Flags;
  const auto time_s = [&](std::size_t i) { return i < forecast.times_s.size() ? forecast.times_s[i] : 0; };
  return {.tag = tag.name(),
          .last_time = forecast.last_s,
          .earliest_time = forecast.earliest_s,
          .latest_time = forecast.latest_s,
          .first_time = time_s(0),
          .second_time = time_s(1),
          .third_time = time_s(2),
          .fourth_time = time_s(3),
          .doubt = static_cast<float>(forecast.doubt_s),
          .flags = static_cast<std::uint8_t>(
              (forecast.keeps_whole_seconds ? Flags::whole_seconds : 0) | (forecast.is_regular ? Flags::regular : 0) |
              (forecast.is_listed ? Flags::listed : 0) | (forecast.is_programmed ? Flags::programmed : 0))};
}

// It sleeps until a detection comes. Only while it has a tag does it follow its own boat, once a second.
class Estimator final : public Task {
public:
  explicit Estimator(Context& context) : Task{context} {
    // The queue is large, since a link that comes back delivers all that it has spooled.
    subscribe({imc::TBRFishTag::message_id, imc::TBRTiming::message_id},
              [this](const imc::Message& message) { hear(message); },
              {.from = From::anyone, .keep = Keep::queue, .capacity = 4096});
    own_boat_ = subscribe_batched({}, [this](const imc::Message& message) { note(message); },
                                  {.from = From::own, .keep = Keep::latest});
    subscribe<imc::LoggingControl>(
        [this](const imc::LoggingControl& control) {
          if (control.op != imc::LoggingControl::Op::started) return;
          settings_due_ = {};
          descriptions_due_.clear();
        },
        {.from = From::own});
    tracker_.on_doubt = [this](const tracking::ClockDoubt& doubt) { warn_of(doubt); };
    tracker_.schedule_of = [this](tracking::TagId tag) {
      const study::TagRow* row = sheet_->find(tracking::tag_of(tag));
      return row != nullptr ? tracking::Schedule{row->shortest_interval_s, row->longest_interval_s, row->intervals_s}
                            : tracking::Schedule{};
    };
  }

  void on_start() override {
    tracker_.log.receiver = vessel().id;
    on_parameters_changed();
    tell_health();
  }

  void on_parameters_changed() override {
    hearing_.configure(hearing_range_m_, tag_speed_mps_);
    const tracking::EstimatorKeys keys{settings()};
    factors_ = keys.factors;
    tracker_.settings = keys.settings;
    settings_due_ = {};
  }

private:
  static constexpr double clock_slack_s = 10;

  imc::TrackingSettings settings() const {
    return {.depth_factor = depth_factor_m_,
            .tag_depth_factors = join(*tag_depth_factors_),
            .usual_depth = depth_m_,
            .usual_depth_deviation = depth_sigma_m_,
            .tag_speed = tag_speed_mps_,
            .sound_speed = measured_speed_mps_.value_or(sound_speed_mps_),
            .least_noise = least_noise_m_,
            .hearing_range = hearing_.range_m()};
  }

  // The settings go into every log that has detections, also the station's, so that `lutra track` can read them the
  // same way.
  void tell_settings() {
    if (now() < settings_due_) return;
    settings_due_ = now() + 60s;
    publish(settings());
  }

  // So does what the tag sheet says of a tag. Returns its row, or null.
  const study::TagRow* describe(const study::Tag& tag) {
    const study::TagRow* row = sheet_->find(tag);
    if (row == nullptr || now() < descriptions_due_[tag.name()]) return row;
    descriptions_due_[tag.name()] = now() + 10min;
    publish(study::describe(*row, tag));
    return row;
  }

  void warn_of(const tracking::ClockDoubt& doubt) {
    log_warning("{}, so those detections count only by their strength", doubt.describe(names_of(doubt.suspects)));
  }

  Names names_of(const std::vector<tracking::ReceiverId>& receivers) const {
    Names names;
    for (const auto receiver : receivers) names.push_back(vessel().name_of(static_cast<imc::SystemId>(receiver)));
    return names;
  }

  void hear(const imc::Message& message) {
    const auto detection = reader_.read(message);
    if (!detection) return;
    tell_settings();
    const study::TagRow* listed = describe(study::tag_of(detection->heard));
    hearing_.hear(*detection);
    if (!detection->position()) return;
    const double age_s = wall_time_s() - detection->time_s;
    if (age_s < -clock_slack_s && std::exchange(early_vessel_, detection->vessel) != detection->vessel)
      log_warning("detections from {:#06x} are stamped {:.0f} s ahead, and are not used", detection->vessel, -age_s);
    if (!(age_s >= -clock_slack_s && age_s < memory_s_)) return;

    forget_the_silent();
    if (tracker_.is_empty()) {
      origin_ = *detection->position();
      tracker_.log.clear();
    }
    has_own_receiver_ = has_own_receiver_ || detection->vessel == vessel().id;
    tracking::Arrival arrival = detection->to_arrival(origin_, factors_, listed);
    arrival.is_under_way = std::ranges::any_of(boats_.fresh(), [&](const auto& boat) {
      return boat.header.source == detection->vessel && boat.body.state == imc::BoatTrack::State::under_way;
    });
    tracker_.add(arrival);
    if (!std::exchange(is_gathering_, true)) after(from_seconds(gather_s_), [this] { estimate(); });
  }

  void estimate() {
    is_gathering_ = false;
    const std::vector<tracking::Fix> fixes = tracker_.update();
    for (std::size_t i = 0; i < fixes.size(); ++i) {
      const tracking::TagId tag = fixes[i].tag;
      publish_fix(fixes[i]);
      if (i + 1 < fixes.size() && fixes[i + 1].tag == tag) continue;
      foretell(tag);
      if (tracker_.find(tag)->sends_a_counter() && counters_.insert(tag).second)
        log_warning("the data of {} count its pings, so they are not used as a depth", tracking::tag_of(tag).name());
    }
    follow_own_boat();
  }

  void foretell(tracking::TagId tag) {
    const tracking::TagTrack* track = tracker_.find(tag);
    const auto forecast = track != nullptr ? track->forecast(wall_time_s() - report_delay_s()) : std::nullopt;
    foretold_s_.erase(tag);
    if (!forecast) return;
    if (!forecast->times_s.empty()) foretold_s_[tag] = forecast->times_s.front();
    const imc::PingForecast message = message_of(tracking::tag_of(tag), *forecast);
    publish(message);
    hearing_.hear(message);
  }

  // From the sending of a ping until its fix: the travel, the code and the gathering.
  double report_delay_s() const { return 5 + gather_s_; }

  void foretell_past_the_missed() {
    for (const auto& [tag, time_s] : std::map{foretold_s_}) {
      if (time_s + report_delay_s() < wall_time_s() && !is_gathering_) foretell(tag);
    }
  }

  void publish_fix(const tracking::Fix& fix) {
    const Position position = displaced(origin_, fix.place_m);
    const double depth_m = fix.depth_m.value_or(depth_m_);
    const study::Tag tag = tracking::tag_of(fix.tag);
    const auto estimate = tracking::estimate_of<imc::TagEstimate>(tag.name(), fix, position, depth_m);
    publish(estimate);
    hearing_.hear(estimate);
    publish(tracking::estimate_of<imc::FishEstimate>(tag.number, fix, position, depth_m));
    if (fix.sigma_m > greatest_sigma_m_) return;
    const imc::SightingDetails details{fix.sigma_m, static_cast<double>(fix.receivers), fix.velocity_mps.length()};
    const imc::Any sighting = imc::RemoteSensorInfo{.id = tag.name(),
                                                    .sensor_class = "fish",
                                                    .lat = position.lat_rad,
                                                    .lon = position.lon_rad,
                                                    .alt = static_cast<float>(-depth_m),
                                                    .heading = static_cast<float>(fix.velocity_mps.bearing_rad()),
                                                    .data = details.text()};
    // A late detection may leave the fix as it was.
    const Bytes packet = imc::encode({{fix.time_s}, sighting});
    if (std::exchange(last_sighting_, packet) != packet) publish(sighting, {.time_s = fix.time_s});
  }

  void forget_the_silent() { tracker_.keep_heard_between(wall_time_s() - memory_s_, wall_time_s() + clock_slack_s); }

  void follow_own_boat() {
    const std::size_t count = tracker_.tag_count();
    const std::size_t before = std::exchange(tag_count_, count);
    const auto distrusted = tracker_.distrusted(wall_time_s());
    if (std::exchange(distrusted_, distrusted) != distrusted || count != before) tell_health();
    if (count == before) return;
    if (count == 0) {
      cancel(each_second_);
      retarget(own_boat_, {});
    } else if (before == 0) {
      retarget(own_boat_, {imc::EstimatedState::message_id, imc::Rpm::message_id, imc::SoundSpeed::message_id});
      each_second_ = every(1s, [this] { log_moment(); });
    }
  }

  void note(const imc::Message& message) {
    if (const auto* state = message.body.as<imc::EstimatedState>()) position_ = imc::position_of(*state);
    if (const auto* rpm = message.body.as<imc::Rpm>()) rpm_ = std::max<double>(rpm_.value_or(0), std::abs(rpm->value));
    if (const auto* speed = message.body.as<imc::SoundSpeed>(); speed != nullptr && tracking::is_of_water(speed->value))
      tracker_.settings.sound_speed_mps = *(measured_speed_mps_ = speed->value);
  }

  void log_moment() {
    const auto position = std::exchange(position_, std::nullopt);
    const auto rpm = std::exchange(rpm_, std::nullopt);
    if (has_own_receiver_ && position && rpm)
      tracker_.log.add({wall_time_s(), offset_between(origin_, *position), *rpm});
    forget_the_silent();
    foretell_past_the_missed();
    follow_own_boat();
  }

  void tell_health() {
    report_ok(tag_count_ == 0
                  ? "no tag is heard"
                  : fmt::format("following {} tag{}{}", tag_count_, tag_count_ == 1 ? "" : "s",
                                distrusted_.empty() ? "" : ", without the clock of " + join(names_of(distrusted_))));
  }

  Parameter<double> depth_factor_m_{this,
                                    "Depth Factor",
                                    {.initial = tracking::DepthFactors{}.usual_m,
                                     .unit = "m",
                                     .about = "The depth of one count of a tag's data; 0 if the data are no depth",
                                     .min = 0,
                                     .max = 100,
                                     .for_operators = true}};
  Parameter<Names> tag_depth_factors_{this,
                                      "Tag Depth Factors",
                                      {.about = "For the tags that differ, such as S256-200:0.2, 201:0",
                                       .for_operators = true,
                                       .check = [](const Names& items) { tracking::DepthFactors::parse(items); }}};
  Parameter<double> depth_m_{this,
                             "Usual Depth",
                             {.initial = tracking::boat_settings.depth_m,
                              .unit = "m",
                              .about = "Of tags that send none",
                              .min = 0,
                              .max = 2000,
                              .for_operators = true}};
  Parameter<double> depth_sigma_m_{this,
                                   "Usual Depth Deviation",
                                   {.initial = tracking::boat_settings.depth_sigma_m,
                                    .unit = "m",
                                    .about = "How far from it they usually are",
                                    .min = 0.1,
                                    .max = 200}};
  Parameter<double> tag_speed_mps_{this,
                                   "Tag Speed",
                                   {.initial = tracking::boat_settings.speed_mps,
                                    .unit = "m/s",
                                    .about = "How fast the fish usually swim",
                                    .min = 0.01,
                                    .max = 20,
                                    .for_operators = true}};
  Parameter<double> sound_speed_mps_{this,
                                     "Initial Speed Of Sound",
                                     {.initial = tracking::boat_settings.sound_speed_mps,
                                      .unit = "m/s",
                                      .about = "Until this vessel's SoundSpeed has come",
                                      .min = 1300,
                                      .max = 1700}};
  Parameter<double> least_noise_m_{this,
                                   "Least Noise",
                                   {.initial = tracking::boat_settings.least_noise_m,
                                    .unit = "m",
                                    .about = "Of a stamp and a boat's position together; more is learnt from the data",
                                    .min = 0.01,
                                    .max = 100}};
  Parameter<double> hearing_range_m_{this,
                                     "Hearing Range",
                                     {.initial = tracking::boat_settings.hearing_range_m,
                                      .unit = "m",
                                      .about = "Where a quiet boat hears half of the pings, until that is learnt",
                                      .min = 20,
                                      .max = 3000}};
  Parameter<double> gather_s_{
      this,
      "Gather Time",
      {.initial = 1, .unit = "s", .about = "Wait for the other boats' detections of a ping", .min = 0, .max = 30}};
  Parameter<double> greatest_sigma_m_{
      this,
      "Greatest Sigma",
      {.initial = 100, .unit = "m", .about = "A vaguer estimate stays aboard, as TagEstimate only", .min = 0}};
  Parameter<double> memory_s_{
      this, "Forget After", {.initial = 1800, .unit = "s", .about = "A tag that is silent so long", .min = 60}};

  kit::TagSheetKey sheet_{this};
  HearingWatch hearing_{this, *sheet_, [this] { tracker_.settings.hearing_range_m = hearing_.range_m(); }};
  std::map<std::string, Instant> descriptions_due_;
  LatestEach<imc::BoatTrack> boats_{this, 15s, From::anyone};
  tracking::DetectionReader reader_;
  tracking::DepthFactors factors_;
  tracking::Tracker tracker_;
  Position origin_;
  SubscriptionId own_boat_{};
  TimerId each_second_{};
  Instant settings_due_;
  std::vector<tracking::ReceiverId> distrusted_;
  std::map<tracking::TagId, double> foretold_s_;  // The next ping of each tag whose pings are foretold.
  std::set<tracking::TagId> counters_;            // The tags whose data have been warned of.
  Bytes last_sighting_;
  std::size_t tag_count_ = 0;
  bool is_gathering_ = false;
  bool has_own_receiver_ = false;
  imc::SystemId early_vessel_ = imc::no_system;
  std::optional<double> measured_speed_mps_;
  std::optional<Position> position_;  // These two are from the last second.
  std::optional<double> rpm_;
};
LUTRA_TASK(Estimator, "Tracking.Estimator",
           "Finds where tags are from the fleet's detections. It publishes RemoteSensorInfo, TagEstimate and "
           "PingForecast.");

}  // namespace
}  // namespace lutra
