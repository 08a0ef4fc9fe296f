#include "kit/damage_notice.hpp"

namespace lutra::kit {

void DamageNotice::tell(const std::filesystem::path& file, const std::string& damage) {
  constexpr Duration shown_for = 60s;
  if (damage.empty()) return;
  // A change of health is written to the log book too, but the entity may be at fault already.
  task_.log_warning("{}", damage);
  text_ = "a stored file was set aside: " + file.filename().string();
  task_.cancel(timer_);
  timer_ = task_.after(shown_for, [this] {
    text_.clear();
    on_change_();
  });
  on_change_();
}

}  // namespace lutra::kit
