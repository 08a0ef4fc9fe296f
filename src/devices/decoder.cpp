#include "devices/decoder.hpp"

#include "base/error.hpp"

namespace lutra::devices {

void Decoder::hear(std::string_view text, double time_s) {
  constexpr std::size_t max_line_bytes = 512;
  for (const char letter : text) {
    if (starts_.find(letter) != std::string_view::npos)
      drop_line(is_in_sentence() ? "the next sentence cut it off" : "it is no sentence");
    line_ += letter;
    tidy(line_);
    if (line_.ends_with('\r') || line_.ends_with('\n')) {
      line_.pop_back();
      end_line(time_s);
    }
    if (line_.size() >= max_line_bytes) drop_line("it has no end");
  }
}

void Decoder::end_line(double time_s) {
  if (!is_in_sentence()) return drop_line("it is no sentence");
  try {
    read(line_, time_s);
    heard_.sentence(line_);
    line_.clear();
  } catch (const InputError& error) {
    drop_line(error.what());
  }
}

void Decoder::drop_line(std::string_view why) {
  if (!line_.empty()) heard_.rejected(line_, why);
  line_.clear();
}

}  // namespace lutra::devices
