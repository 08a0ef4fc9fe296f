#include "mission/rearming.hpp"

#include <charconv>
#include <cstdint>

#include "base/time.hpp"

namespace lutra::mission {
namespace {

constexpr const char* stopped = "stopped while armed";

}  // namespace

Rearming::Note Rearming::stop_note() const {
  if (!fix_time_s_) return {};
  return {stopped, std::to_string(static_cast<std::int64_t>(*fix_time_s_))};
}

void Rearming::read(const Note& note) {
  was_cut_ = note == armed_note();
  if (note.size() != 2 || note[0] != stopped) return;
  std::int64_t time_s = 0;
  const char* end = note[1].data() + note[1].size();
  if (std::from_chars(note[1].data(), end, time_s).ptr == end) stop_time_s_ = static_cast<double>(time_s);
}

void Rearming::hear(const imc::GpsFix& fix) {
  using Valid = imc::GpsFix::Validity;
  constexpr unsigned needed = Valid::valid_pos | Valid::valid_date | Valid::valid_time;
  if ((fix.validity & needed) == needed)
    fix_time_s_ = to_unix_time_s({fix.utc_year, fix.utc_month, fix.utc_day, fix.utc_time});
}

bool Rearming::is_due() const {
  if (is_settled_) return false;
  if (was_cut_) return true;
  return fix_time_s_ && stop_time_s_ && *fix_time_s_ >= *stop_time_s_ &&
         *fix_time_s_ - *stop_time_s_ <= longest_restart_s;
}

}  // namespace lutra::mission
