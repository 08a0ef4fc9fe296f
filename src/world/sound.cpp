#include "world/sound.hpp"

#include <algorithm>

#include "base/interpolation.hpp"

namespace lutra::world {
namespace {

constexpr double absorption_db_per_m = 0.015;

double loss_db(double range_m) { return 20 * std::log10(std::max(range_m, 1.0)) + absorption_db_per_m * range_m; }

// The inverse of loss_db(), by Newton's method on the logarithm of the range.
double range_at_loss_m(double wanted_db) {
  double range_m = 1000;
  for (int round = 0; round < 50 && range_m > 1; ++round) {
    const double excess_db = loss_db(range_m) - wanted_db;
    if (std::abs(excess_db) < 1e-6) break;
    range_m *= std::exp(-excess_db / (20 / std::log(10) + absorption_db_per_m * range_m));
  }
  return range_m;
}

// Gives the ping a false id. S256 has so few ids that false ones repeat, and may equal a real tag's.
void falsify(Hydrophone::Ping& heard, Random& random) {
  heard.protocol = "S256";
  heard.tag = random.next() % 256;
  heard.data = static_cast<int>(random.next() % 256);
  heard.on_delivered = nullptr;
}

}  // namespace

// One code on its way through one hydrophone.
struct Sound::Reception {
  double range_m = 0;
  double uniform_draw = 0;  // Uniform from 0 to 1. The ping is heard if its chance exceeds this.
  std::optional<int> frequency_khz;
  double sea_noise_db = 0;
  double extra_loss_db = 0;
  Duration ends_at{};
  double noisiest_rpm = 0;
  bool has_collided = false;
};

Sound::Sound(Scheduler& scheduler, Settings settings, Position origin, std::shared_ptr<const SeaBed> sea_bed,
             const Random& random)
    : scheduler_{scheduler},
      settings_{std::move(settings)},
      origin_{origin},
      sea_bed_{std::move(sea_bed)},
      water_{settings_.water, random.fork("water")},
      random_{random} {}

void Sound::add_listener(Boat& boat, Hydrophone& hydrophone, std::string_view name) {
  const std::string number = std::to_string(listeners_.size());
  listeners_.push_back({boat, hydrophone, random_.fork(name.empty() ? number : name)});
  await_false_id(listeners_.back());
  sample_noise(listeners_.back());
}

// The propellers make the noise that would shorten the range in a calm sea as the table says.
double Sound::noise_db(double sea_noise_db, double rpm) const {
  constexpr double deafening_db = 10;
  const double in_calm_db = loss_db(settings_.range_m.front()) -
                            loss_db(interpolate(settings_.rpm, settings_.range_m, rpm)) +
                            (rpm > settings_.rpm.back() ? deafening_db : 0);
  // A table may say that a boat hears farther under way.
  if (in_calm_db <= 0) return sea_noise_db + in_calm_db;
  return 10 * std::log10(std::pow(10, sea_noise_db / 10) + std::pow(10, in_calm_db / 10) - 1);
}

double Sound::masked_db(const Reception& reception) const {
  return noise_db(reception.sea_noise_db, reception.noisiest_rpm) + reception.extra_loss_db;
}

bool Sound::is_audible(const Reception& reception) const {
  if (reception.noisiest_rpm > settings_.rpm.back()) return false;
  const double half_m = range_at_loss_m(loss_db(settings_.range_m.front()) - masked_db(reception));
  return reception.uniform_draw < 1 / (1 + std::exp(settings_.steepness * (reception.range_m / half_m - 1)));
}

double Sound::quiet_range_m(Boat& boat, double depth_m) const {
  const double now_s = to_seconds(scheduler_.elapsed());
  return range_at_loss_m(loss_db(settings_.range_m.front()) -
                         water_.noise_db(boat.truth().conditions.wind_mps.length(), now_s) -
                         water_.extra_loss_db(depth_m, hydrophone_depth_m, now_s));
}

bool Sound::is_in_shadow(Position tag, Position receiver) const {
  constexpr double grazing_m = 0.01;
  if (!sea_bed_) return false;
  const chart::Point from = sea_bed_->point_of(tag);
  const chart::Point to = sea_bed_->point_of(receiver);
  // The first outline holds the second, which takes long to make and is seldom needed.
  return sea_bed_->ground().comes_within(from, to, grazing_m) &&
         sea_bed_->dry_ground().comes_within(from, to, grazing_m);
}

void Sound::send(const Transmission& transmission) {
  const Position tag = displaced(origin_, transmission.from.place_m);
  const double depth_m = transmission.from.depth_m;
  const double now_s = to_seconds(scheduler_.elapsed());
  std::size_t index = 0;
  for (Listener& listener : listeners_) {
    Hydrophone::Ping code = transmission.code;
    code.on_delivered = [tell = transmission.on_delivered, number = index++] { tell(number); };
    const Truth truth = listener.boat.truth();
    const NorthEast way_m = offset_between(tag, truth.position());
    // The boat moves on while the sound is under way.
    const double apart_m = (way_m + truth.velocity_mps() * (way_m.length() / settings_.water.speed_mps)).length();
    const Reception direct{.range_m = std::hypot(apart_m, depth_m - hydrophone_depth_m),
                           .uniform_draw = listener.random.uniform(),
                           .frequency_khz = code.frequency_khz,
                           .sea_noise_db = water_.noise_db(truth.conditions.wind_mps.length(), now_s),
                           .extra_loss_db = water_.extra_loss_db(depth_m, hydrophone_depth_m, now_s)};
    const bool is_echo = listener.random.uniform() < settings_.echo_share;
    const double detour_m = is_echo ? settings_.echo_path_m.draw(listener.random) : 0;
    if (!is_audible(direct) || is_in_shadow(tag, truth.position())) continue;
    const double travel_s = water_.travel_s(apart_m, depth_m, hydrophone_depth_m, now_s);
    scheduler_.after(from_seconds(travel_s + detour_m / settings_.water.speed_mps),
                     [this, &listener, code, reception = std::make_shared<Reception>(direct)] {
                       receive(listener, reception, code);
                     });
  }
}

void Sound::receive(Listener& listener, const std::shared_ptr<Reception>& reception, Hydrophone::Ping code) {
  reception->ends_at = scheduler_.elapsed() + code.code_time;
  watch_noise(listener, reception);
  std::erase_if(listener.under_way, [&](const auto& other) { return other->ends_at <= scheduler_.elapsed(); });
  for (const auto& other : listener.under_way) {
    if (other->frequency_khz == reception->frequency_khz && is_audible(*other) && is_audible(*reception))
      other->has_collided = reception->has_collided = true;
  }
  listener.under_way.push_back(reception);
  if (code.frequency_khz && !listener.hydrophone.listens_for(code.protocol, *code.frequency_khz)) return;
  code.decode = [this, &listener, reception](Hydrophone::Ping& heard) { return decode(listener, *reception, heard); };
  listener.hydrophone.hear_ping(code);
}

void Sound::watch_noise(Listener& listener, const std::shared_ptr<Reception>& reception) {
  constexpr Duration period = 100ms;
  reception->noisiest_rpm = std::max(reception->noisiest_rpm, listener.boat.truth().faster_rpm());
  if (scheduler_.elapsed() + period <= reception->ends_at && is_audible(*reception))
    scheduler_.after(period, [this, &listener, reception] { watch_noise(listener, reception); });
}

bool Sound::decode(Listener& listener, const Reception& reception, Hydrophone::Ping& heard) const {
  if (!is_audible(reception)) return false;
  const double snr_db = settings_.strength_db - loss_db(reception.range_m) - masked_db(reception) +
                        listener.random.normal(settings_.strength_noise_db);
  heard.snr_db = static_cast<int>(std::lround(std::clamp(snr_db, 1.0, 255.0)));
  if (!reception.has_collided) return true;
  falsify(heard, listener.random);
  return listener.random.uniform() < settings_.garbled_share;
}

void Sound::sample_noise(Listener& listener) {
  const Truth truth = listener.boat.truth();
  const double sea_noise_db = water_.noise_db(truth.conditions.wind_mps.length(), to_seconds(scheduler_.elapsed()));
  listener.hydrophone.hear_noise(noise_db(sea_noise_db, truth.faster_rpm()));
  scheduler_.after(2s, [this, &listener] { sample_noise(listener); });
}

void Sound::await_false_id(Listener& listener) {
  if (settings_.false_ids_per_hour <= 0) return;
  const double wait_s = -3600 / settings_.false_ids_per_hour * std::log(1 - listener.random.uniform());
  scheduler_.after(from_seconds(wait_s), [this, &listener] {
    Hydrophone::Ping noise{.snr_db = static_cast<int>(listener.random.uniform(6, 16))};
    falsify(noise, listener.random);
    listener.hydrophone.hear_ping(noise);
    await_false_id(listener);
  });
}

}  // namespace lutra::world
