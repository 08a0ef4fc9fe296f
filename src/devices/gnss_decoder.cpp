#include "devices/gnss_decoder.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/time.hpp"
#include "devices/week_rollover.hpp"
#include "imc/msg/angular_velocity.hpp"

namespace lutra::devices {
namespace {

using Valid = imc::GpsFix::Validity;

constexpr double day_s = 86400;
constexpr double mps_per_knot = 1852.0 / 3600;

// A date or an accuracy is only carried over to a fix this near in time.
constexpr double carry_over_s = 15;

// hhmmss.ss
std::optional<double> second_of_day(const Fields& fields, std::size_t index) {
  const auto packed = fields.number(index, 0, 235961);
  if (!packed) return std::nullopt;
  const double hours = std::floor(*packed / 10000);
  const double minutes = std::floor(std::fmod(*packed, 10000) / 100);
  const double seconds = std::fmod(*packed, 100);
  if (minutes >= 60 || seconds >= 61) throw InputError{"field {} is not a time of day", index};
  return 3600 * hours + 60 * minutes + seconds;
}

// dddmm.mm, and its hemisphere in the next field.
std::optional<double> angle_deg(const Fields& fields, std::size_t index, std::string_view hemispheres,
                                double most_deg) {
  const auto packed = fields.number(index, 0, 100 * most_deg);
  if (!packed) return std::nullopt;
  const std::string_view side = fields.text(index + 1);
  const double minutes = std::fmod(*packed, 100);
  if (minutes >= 60 || side.size() != 1 || hemispheres.find(side) == std::string_view::npos)
    throw InputError{"field {} is not an angle with its hemisphere", index};
  return (side[0] == hemispheres[0] ? 1 : -1) * (std::floor(*packed / 100) + minutes / 60);
}

std::optional<Position> position_at(const Fields& fields, std::size_t index) {
  const auto lat_deg = angle_deg(fields, index, "NS", 90);
  const auto lon_deg = angle_deg(fields, index + 2, "EW", 180);
  return lat_deg && lon_deg ? std::optional{Position::from_degrees(*lat_deg, *lon_deg)} : std::nullopt;
}

// Not valid, estimated, manual or simulated.
bool mode_denies(std::string_view mode) { return mode == "N" || mode == "E" || mode == "M" || mode == "S"; }

std::optional<double> scaled(std::optional<double> value, double factor) {
  return value ? std::optional{*value * factor} : std::nullopt;
}

}  // namespace

GnssDecoder::GnssDecoder(Heard heard, const Names& order) : Decoder{std::move(heard), "$!"} {
  for (const std::string& name : order) {
    kinds_.emplace_back(Fields::kind_of(name));
    if (kinds_.back() == "VTG") vtg_leads_ = !contains(kinds_, "GGA") && !contains(kinds_, "RMC");
  }
}

void GnssDecoder::finish(double time_s) {
  Decoder::finish(time_s);
  give_fix();
}

bool GnssDecoder::is_used(const Fields& fields) const {
  static const Names standard = split("GGA, RMC, VTG, ZDA, GST, HDT, THS, HDM, ROT");
  const std::string_view kind = fields.kind();
  if (!kinds_.empty() && !contains(kinds_, kind)) return false;
  // Other $PASHR sentences have a word where the attitude has the time.
  if (kind == "PASHR") return fields.text(1).empty() || to_number(fields.text(1)).has_value();
  return kind == "PSAT" ? fields.text(1) == "HPR" : contains(standard, kind);
}

void GnssDecoder::note_date(const CalendarTime& time) {
  constexpr int gps_epoch_year = 1980;
  // A receiver that has never had a fix counts from then.
  if (time.year <= gps_epoch_year) return;
  dated_time_s_ = to_unix_time_s(time);
  if (!dated_time_s_) return;
  const double present_s = undo_week_rollover(*dated_time_s_);
  has_seen_old_date_ = has_seen_old_date_ || present_s != *dated_time_s_;
  if (!keeps_old_dates) dated_time_s_ = present_s;
}

void GnssDecoder::read(std::string_view sentence, double time_s) {
  const Fields fields = Fields::of_nmea(sentence);
  const std::string_view kind = fields.kind();
  if (!is_used(fields)) return;
  if (kind == "GGA") read_gga(fields, time_s);
  if (kind == "RMC") read_rmc(fields, time_s);
  if (kind == "VTG") read_vtg(fields);
  if (kind == "ZDA") read_zda(fields);
  if (kind == "GST") read_gst(fields);
  if (kind == "HDT") give_heading(fields.number(1, 0, 360), time_s);
  // Its other modes are estimated, manual, simulated and invalid.
  if (kind == "THS" && fields.text(2) == "A") give_heading(fields.number(1, 0, 360), time_s);
  if (kind == "HDM") magnetic_rad_ = scaled(fields.number(1, 0, 360), radians(1));
  if (kind == "PASHR" || kind == "PSAT") read_attitude(fields, time_s);
  if (kind == "ROT") {
    const auto degrees_per_minute = fields.number(1, -36000, 36000);
    if (degrees_per_minute && fields.text(2) == "A")
      heard_.reading(imc::AngularVelocity{.time = angles_.time, .z = radians(*degrees_per_minute / 60)}, time_s);
  }
}

// Each reader takes all its fields before it changes anything, so that a rejected sentence leaves no trace.
void GnssDecoder::read_gga(const Fields& fields, double time_s) {
  fields.require(10);
  const auto second = second_of_day(fields, 1);
  const auto position = position_at(fields, 2);
  const double quality = fields.number(6, 0, 9).value_or(0);
  const auto satellites = fields.number(7, 0, 255);
  const auto hdop = fields.number(8, 0, 1e4);
  const double height_m = fields.number(9, -1e4, 1e5).value_or(0) + fields.number(11, -1e3, 1e3).value_or(0);

  enter_epoch(second, gga, time_s);
  using Type = imc::GpsFix::Type;
  constexpr std::array types{Type::standalone,   Type::standalone,   Type::differential,   Type::standalone,
                             Type::differential, Type::differential, Type::dead_reckoning, Type::manual_input,
                             Type::simulation,   Type::differential};
  imc::GpsFix& fix = epoch_.fix;
  fix.type = types.at(static_cast<std::size_t>(quality));
  fix.satellites = static_cast<std::uint8_t>(satellites.value_or(0));
  fix.height = static_cast<float>(height_m);
  fix.hdop = static_cast<float>(hdop.value_or(0));
  if (hdop) fix.validity |= Valid::valid_hdop;
  epoch_.position = position;
  // A receiver that has lost its satellites may coast for a while, and still call that a fix.
  epoch_.is_denied = epoch_.is_denied || quality == 0 || satellites == 0.0 || fix.type > Type::differential;
  add_part(gga);
}

void GnssDecoder::read_rmc(const Fields& fields, double time_s) {
  fields.require(10);
  const auto second = second_of_day(fields, 1);
  const auto position = position_at(fields, 3);
  const Velocity velocity{fields.number(8, 0, 360), scaled(fields.number(7, 0, 2000), mps_per_knot)};
  const auto date = static_cast<int>(fields.number(9, 0, 311299).value_or(0));
  const bool is_denied = fields.text(2) != "A" || mode_denies(fields.text(12));

  enter_epoch(second, rmc, time_s);
  if (second && date != 0 && !is_denied)
    note_date({date % 100 + (date % 100 < 80 ? 2000 : 1900), date / 100 % 100, date / 10000, *second});
  if (!epoch_.position) epoch_.position = position;
  if ((epoch_.parts & vtg) == 0) epoch_.velocity = velocity;
  epoch_.is_denied = epoch_.is_denied || is_denied;
  add_part(rmc);
}

void GnssDecoder::read_vtg(const Fields& fields) {
  fields.require(8);
  Velocity velocity{fields.number(1, 0, 360), scaled(fields.number(5, 0, 2000), mps_per_knot)};
  if (!velocity.speed_mps) velocity.speed_mps = scaled(fields.number(7, 0, 4000), 1 / 3.6);
  if (mode_denies(fields.text(9))) velocity = {};
  if (vtg_leads_) {
    leading_velocity_ = velocity;
  } else if (epoch_.parts != 0 && (epoch_.parts & vtg) == 0) {
    epoch_.velocity = velocity;
    add_part(vtg);
  }
}

void GnssDecoder::read_zda(const Fields& fields) {
  const auto second = second_of_day(fields, 1);
  const auto part = [&](std::size_t index, double most) {
    return static_cast<int>(fields.number(index, 0, most).value_or(0));
  };
  const CalendarTime time{part(4, 9999), part(3, 12), part(2, 31), second.value_or(0)};
  if (second) note_date(time);
}

void GnssDecoder::read_gst(const Fields& fields) {
  const auto second = second_of_day(fields, 1);
  const auto north_m = fields.number(6, 0, 1e7);
  const auto east_m = fields.number(7, 0, 1e7);
  if (second)
    accuracy_ = {*second, north_m && east_m ? std::max(north_m, east_m) : std::nullopt, fields.number(8, 0, 1e7)};
}

void GnssDecoder::read_attitude(const Fields& fields, double time_s) {
  const bool is_pashr = fields.kind() == "PASHR";
  const auto heading_deg = fields.number(is_pashr ? 2 : 3, 0, 360);
  const auto roll_deg = fields.number(is_pashr ? 4 : 5, -180, 180);
  const auto pitch_deg = fields.number(is_pashr ? 5 : 4, -90, 90);
  if (is_pashr && fields.text(10) == "0") return;  // It has no satellites to go by.
  angles_.phi = radians(roll_deg.value_or(0));
  angles_.theta = radians(pitch_deg.value_or(0));
  give_heading(heading_deg, time_s);
}

void GnssDecoder::give_heading(std::optional<double> heading_deg, double time_s) {
  if (!heading_deg) return;
  angles_.psi = wrap_angle(radians(*heading_deg));
  angles_.psi_magnetic = wrap_angle(magnetic_rad_.value_or(angles_.psi));
  heard_.reading(angles_, time_s);
}

void GnssDecoder::enter_epoch(std::optional<double> second_of_day, Part part, double time_s) {
  constexpr double same_instant_s = 0.005;
  const bool is_same = epoch_.parts != 0 && (epoch_.parts & part) == 0 &&
                       std::abs(second_of_day.value_or(-1) - epoch_.second_of_day.value_or(-1)) < same_instant_s;
  if (is_same) return;
  give_fix();
  usual_parts_ = epoch_.parts;
  epoch_ = {.second_of_day = second_of_day, .arrival_s = time_s};
  angles_.time = second_of_day.value_or(0);
  if (const auto velocity = std::exchange(leading_velocity_, std::nullopt)) {
    epoch_.velocity = *velocity;
    epoch_.parts = vtg;
  }
}

void GnssDecoder::add_part(Part part) {
  epoch_.parts |= part;
  if (usual_parts_ != 0 && (epoch_.parts & usual_parts_) == usual_parts_) give_fix();
}

void GnssDecoder::give_fix() {
  if (epoch_.parts == 0 || std::exchange(epoch_.is_given, true)) return;
  imc::GpsFix fix = epoch_.fix;
  const auto set = [&](float& field, std::optional<double> value, std::uint16_t bit) {
    field = static_cast<float>(value.value_or(0));
    if (value) fix.validity |= bit;
  };
  set(fix.utc_time, epoch_.second_of_day, Valid::valid_time);
  if (epoch_.second_of_day) add_date(fix, *epoch_.second_of_day);
  if (epoch_.position && !epoch_.is_denied) {
    fix.validity |= Valid::valid_pos;
    fix.lat = epoch_.position->lat_rad;
    fix.lon = epoch_.position->lon_rad;
    set(fix.cog, scaled(epoch_.velocity.course_deg, radians(1)), Valid::valid_cog);
    set(fix.sog, epoch_.velocity.speed_mps, Valid::valid_sog);
    if (accuracy_ && epoch_.second_of_day &&
        std::abs(std::remainder(*epoch_.second_of_day - accuracy_->second_of_day, day_s)) < carry_over_s) {
      set(fix.hacc, accuracy_->level_m, Valid::valid_hacc);
      set(fix.vacc, accuracy_->height_m, Valid::valid_vacc);
    }
  }
  heard_.reading(fix, epoch_.arrival_s);
}

// GGA has no date, and around midnight the last one that was heard is a day off.
void GnssDecoder::add_date(imc::GpsFix& fix, double second_of_day) {
  if (!dated_time_s_) return;
  const double since_s = std::remainder(second_of_day - *dated_time_s_, day_s);
  if (std::abs(since_s) > carry_over_s) return;
  *dated_time_s_ += since_s;
  const CalendarTime date = to_calendar(*dated_time_s_ - second_of_day + day_s / 2);
  fix.utc_year = static_cast<std::uint16_t>(date.year);
  fix.utc_month = static_cast<std::uint8_t>(date.month);
  fix.utc_day = static_cast<std::uint8_t>(date.day);
  fix.validity |= Valid::valid_date;
}

}  // namespace lutra::devices
