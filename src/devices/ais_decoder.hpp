#pragma once

#include <list>
#include <map>

#include "devices/decoder.hpp"
#include "imc/msg/ais_info.hpp"

namespace lutra::devices {

/// Reads AIVDM into AisInfo: ships of class A and B (types 1–3, 5, 18, 19, 24, 27), base stations (4, 11), aircraft (9)
/// and aids to navigation (21). Each gives all that is known of its sender so far.
class AisDecoder final : public Decoder {
public:
  /// @param reads_own also reads AIVDO, which is the receiver's own ship.
  explicit AisDecoder(Heard heard, bool reads_own = false) : Decoder{std::move(heard), "$!"}, reads_own_{reads_own} {}

  bool uses(std::string_view sentence) const override;

private:
  bool reads(std::string_view kind) const { return kind == "VDM" || (reads_own_ && kind == "VDO"); }
  struct Unfinished {
    std::string key;
    std::uint32_t next_part;
    std::string payload;
    double time_s;
  };
  struct Known {
    imc::AisInfo info;
    std::uint64_t heard_as;
  };

  void read(std::string_view sentence, double time_s) override;
  void read_payload(std::string_view payload, std::uint32_t fill_bits, double time_s);

  bool reads_own_;
  std::list<Unfinished> unfinished_;
  std::map<std::int64_t, Known> known_;
  std::uint64_t report_count_ = 0;
};

}  // namespace lutra::devices
