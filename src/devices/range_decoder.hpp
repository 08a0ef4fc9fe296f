#pragma once

#include "devices/decoder.hpp"
#include "devices/fields.hpp"
#include "imc/msg/distance.hpp"

namespace lutra::devices {

/// Reads DBT and DPT into Distance, in metres from the transducer. No echo gives an invalid one, never a zero depth.
class RangeDecoder final : public Decoder {
public:
  explicit RangeDecoder(Heard heard) : Decoder{std::move(heard), "$!"} {}

  bool uses(std::string_view sentence) const override { return is_depth(Fields::of_nmea(sentence)); }

private:
  static bool is_depth(const Fields& fields) { return fields.kind() == "DBT" || fields.kind() == "DPT"; }

  void read(std::string_view sentence, double time_s) override {
    constexpr double farthest = 1e5;
    constexpr double metres_per_foot = 0.3048;
    const Fields fields = Fields::of_nmea(sentence);
    const bool is_dbt = fields.kind() == "DBT";
    if (!is_depth(fields)) return;
    fields.require(is_dbt ? 4 : 2);
    double range_m = fields.number(is_dbt ? 3 : 1, 0, farthest).value_or(0);
    if (is_dbt && range_m == 0) range_m = fields.number(1, 0, farthest).value_or(0) * metres_per_foot;
    using Validity = imc::Distance::Validity;
    heard_.reading(imc::Distance{.validity = range_m > 0 ? Validity::valid : Validity::invalid,
                                 .value = static_cast<float>(range_m)},
                   time_s);
  }
};

}  // namespace lutra::devices
