#include "link/state_report.hpp"

#include <algorithm>
#include <bitset>

#include "link/wire.hpp"

namespace lutra::link {
namespace {

constexpr std::size_t header_bytes = 3;
constexpr std::size_t tag_bytes = 8;

// A value as a whole number of steps, in so many bits.
struct Scale {
  int bits;
  double step;
};
constexpr Scale time_scale{20, 1};
constexpr Scale latitude_scale{25, pi / ((1 << 25) - 1)};
constexpr Scale longitude_scale{26, 2 * pi / (1 << 26)};
constexpr Scale heading_scale{8, 2 * pi / 256};
constexpr Scale speed_scale{7, 0.05};
constexpr Scale battery_scale{7, 1};
constexpr Scale mode_scale{3, 1};
constexpr double unknown_battery = 127;

class Bits {
public:
  Bits() = default;
  explicit Bits(ByteView bytes) {
    for (std::size_t i = 0; i < bytes.size(); ++i) bits_ |= All{bytes[i]} << (8 * i);
  }

  // A value that is too large wraps around, which is right for angles and times.
  void put(Scale scale, double value) {
    const auto steps = static_cast<std::uint64_t>(std::isfinite(value) ? std::llround(value / scale.step) : 0);
    bits_ |= All{steps & mask(scale.bits)} << used_;
    used_ += scale.bits;
  }

  double take(Scale scale) {
    used_ += scale.bits;
    return static_cast<double>(field(used_ - scale.bits, scale.bits)) * scale.step;
  }

  Bytes bytes() const {
    Bytes out;
    for (int first = 0; first < used_; first += 8) out.push_back(static_cast<std::uint8_t>(field(first, 8)));
    return out;
  }

private:
  using All = std::bitset<96>;
  static std::uint64_t mask(int bits) { return (std::uint64_t{1} << bits) - 1; }
  std::uint64_t field(int first, int bits) const { return (bits_ >> first & All{mask(bits)}).to_ullong(); }

  All bits_;
  int used_ = 0;
};

std::pair<Cipher, Cipher::Nonce> cipher_for(const Key& key, imc::SystemId sender, const ReportCount& count) {
  Bytes salt;
  put_fixed(salt, count.salt, 8);
  Bytes unique;
  put_fixed(unique, sender, 2);
  put_fixed(unique, count.boot, 4);
  put_fixed(unique, count.next, 4);
  Cipher::Nonce nonce{};
  std::ranges::copy(unique, nonce.begin());
  return {Cipher{derive(key, "reports", salt), tag_bytes}, nonce};
}

}  // namespace

imc::StateReport CompactState::as_message() const {
  constexpr std::array<std::int8_t, 6> execution{-2, -1, -3, -4, 0, 0};
  return {static_cast<std::uint32_t>(time_s),
          static_cast<float>(degrees(position.lat_rad)),
          static_cast<float>(degrees(position.lon_rad)),
          imc::StateReport::Altitude::alt_unknown,
          imc::StateReport::Depth::dep_unknown,
          static_cast<std::uint16_t>(std::fmod(heading_rad + 2 * pi, 2 * pi) * 0xFFFF / (2 * pi)),
          static_cast<std::int16_t>(std::lround(100 * speed_mps)),
          imc::StateReport::Fuel{static_cast<std::int8_t>(battery_percent.value_or(-1))},
          imc::StateReport::ExecState{execution.at(static_cast<std::size_t>(mode))}};
}

Bytes seal_report(const CompactState& state, const Key& key, imc::SystemId sender, ReportCount& count) {
  if (count.next == UINT32_MAX) throw Error{"this boot has used up its report numbers"};
  Bits bits;
  bits.put(time_scale, state.time_s);
  bits.put(latitude_scale, state.position.lat_rad + pi / 2);
  bits.put(longitude_scale, state.position.lon_rad);
  bits.put(heading_scale, state.heading_rad);
  bits.put(speed_scale, std::clamp(state.speed_mps, 0.0, 127 * speed_scale.step));
  bits.put(battery_scale, state.battery_percent ? std::clamp(*state.battery_percent, 0.0, 100.0) : unknown_battery);
  bits.put(mode_scale, static_cast<double>(state.mode));
  Bytes frame;
  put_fixed(frame, count.boot, 1);
  put_fixed(frame, count.next, 2);
  auto [cipher, nonce] = cipher_for(key, sender, count);
  ++count.next;
  cipher.seal(nonce, bits.bytes(), frame);
  return frame;
}

std::optional<CompactState> open_report(ByteView frame, const Key& key, imc::SystemId sender, ReportCount& count,
                                        double time_s) {
  if (frame.size() != report_bytes) return std::nullopt;
  // Only the low bits of the counts are sent. They are expanded to the next count that matches, so a replayed report
  // gets the wrong nonce and fails its tag.
  Reader reader{frame};
  ReportCount guess = count;
  guess.boot += static_cast<std::uint8_t>(reader.fixed<std::uint8_t>() - count.boot);
  if (guess.boot != count.boot) guess.next = 0;
  guess.next += static_cast<std::uint16_t>(reader.fixed<std::uint16_t>() - guess.next);
  auto [cipher, nonce] = cipher_for(key, sender, guess);
  const auto text = cipher.open(nonce, frame, header_bytes);
  if (!text) return std::nullopt;
  count = {guess.salt, guess.boot, guess.next + 1};

  Bits bits{*text};
  CompactState state{std::round(time_s + std::remainder(bits.take(time_scale) - time_s, 1 << time_scale.bits))};
  state.position = {bits.take(latitude_scale) - pi / 2, wrap_angle(bits.take(longitude_scale))};
  state.heading_rad = wrap_angle(bits.take(heading_scale));
  state.speed_mps = bits.take(speed_scale);
  if (const double percent = bits.take(battery_scale); percent <= 100) state.battery_percent = percent;
  state.mode = std::min(static_cast<CompactState::Mode>(bits.take(mode_scale)), CompactState::Mode::external);
  return state;
}

}  // namespace lutra::link
