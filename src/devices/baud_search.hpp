#pragma once

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

namespace lutra::devices {

/// The rates that a satellite compass may be set to, the likeliest first.
inline std::vector<int> compass_bauds() { return {115200, 19200, 4800, 38400, 9600, 57600}; }

/// Chooses the baud rate to try next for a device that has said nothing sound.
class BaudSearch {
public:
  BaudSearch() = default;

  /// @param first the rate that is tried first. With no `others` it is the only one.
  BaudSearch(int first, std::vector<int> others) : bauds_{std::move(others)} {
    std::erase(bauds_, first);
    bauds_.insert(bauds_.begin(), first);
  }

  /// The device has spoken at that rate.
  void note_success(int baud) {
    good_baud_ = baud;
    failures_ = 0;
  }

  /// Call it with all that arrives. At a wrong rate, text turns into other bytes, so a few of those end a try. That
  /// holds only for the first round, since a device may also send binary messages at the right rate.
  bool is_plainly_wrong(std::string_view received) {
    constexpr std::ptrdiff_t enough_bytes = 8;
    if (bauds_.size() < 2 || good_baud_ != 0 || failures_ >= bauds_.size()) return false;
    garbled_bytes_ += std::ranges::count_if(received, [](unsigned char each) { return each > '~'; });
    return garbled_bytes_ >= enough_bytes;
  }

  /// Call it after each failed try. A device that has spoken is far likelier to be out of order than to have changed
  /// its rate. So that rate is kept for some tries, and then gets every other one.
  int next() {
    constexpr std::size_t patience = 10;
    ++failures_;
    garbled_bytes_ = 0;
    if (good_baud_ == 0) return bauds_.at(failures_ % bauds_.size());
    return failures_ < patience || failures_ % 2 == 1 ? good_baud_ : bauds_.at(failures_ / 2 % bauds_.size());
  }

private:
  std::vector<int> bauds_;
  int good_baud_ = 0;
  std::size_t failures_ = 0;
  std::ptrdiff_t garbled_bytes_ = 0;
};

}  // namespace lutra::devices
