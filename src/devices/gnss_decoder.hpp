#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "base/text.hpp"
#include "base/time.hpp"
#include "devices/decoder.hpp"
#include "devices/fields.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/gps_fix.hpp"

namespace lutra::devices {

/// Reads a GNSS compass's NMEA into GpsFix, EulerAngles and AngularVelocity.
///
/// The GGA, RMC and VTG of one instant make one fix. It is given out once it has the same sentences as the previous
/// fix, or else when the next one begins. It is valid only if no sentence marks it invalid.
class GnssDecoder final : public Decoder {
public:
  /// @param order the sentences to use, from any talker; empty means all. If VTG stands before GGA and RMC, it
  ///        belongs to the fix that follows it.
  explicit GnssDecoder(Heard heard, const Names& order = {});

  /// Set it for a recording, whose old dates may be true. Otherwise a date before 2020 is a week rollover.
  bool keeps_old_dates = false;

  /// Whether a date before 2020 has come.
  bool has_seen_old_date() const { return has_seen_old_date_; }

  void finish(double time_s) override;
  bool uses(std::string_view sentence) const override { return is_used(Fields::of_nmea(sentence)); }

private:
  enum Part : unsigned { gga = 1, rmc = 2, vtg = 4 };

  struct Velocity {
    std::optional<double> course_deg;
    std::optional<double> speed_mps;
  };

  struct Epoch {
    std::optional<double> second_of_day;
    double arrival_s = 0;
    unsigned parts = 0;
    bool is_given = false;
    bool is_denied = false;
    std::optional<Position> position;
    Velocity velocity;
    imc::GpsFix fix;
  };

  bool is_used(const Fields& fields) const;
  void note_date(const CalendarTime& time);
  void read(std::string_view sentence, double time_s) override;
  void read_gga(const Fields& fields, double time_s);
  void read_rmc(const Fields& fields, double time_s);
  void read_vtg(const Fields& fields);
  void read_zda(const Fields& fields);
  void read_gst(const Fields& fields);
  void read_attitude(const Fields& fields, double time_s);
  void give_heading(std::optional<double> heading_deg, double time_s);
  void enter_epoch(std::optional<double> second_of_day, Part part, double time_s);
  void add_part(Part part);
  void give_fix();
  void add_date(imc::GpsFix& fix, double second_of_day);

  Names kinds_;
  bool vtg_leads_ = false;
  bool has_seen_old_date_ = false;
  std::optional<Velocity> leading_velocity_;
  Epoch epoch_;
  unsigned usual_parts_ = 0;
  std::optional<double> dated_time_s_;  // The last Unix time that the receiver vouched for.
  struct Accuracy {
    double second_of_day;
    std::optional<double> level_m;
    std::optional<double> height_m;
  };
  std::optional<Accuracy> accuracy_;
  imc::EulerAngles angles_;
  std::optional<double> magnetic_rad_;
};

}  // namespace lutra::devices
