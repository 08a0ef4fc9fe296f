#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "imc/message.hpp"

namespace lutra::devices {

/// Where a decoder leaves what it makes of a device's bytes.
struct Heard {
  /// @param time_s when its first sentence came.
  std::function<void(imc::Any reading, double time_s)> reading = [](const imc::Any&, double) {};

  /// Each whole, sound sentence, also one that gives no reading.
  std::function<void(std::string_view sentence)> sentence = [](std::string_view) {};

  std::function<void(std::string_view text, std::string_view why)> rejected = [](std::string_view, std::string_view) {};
};

/// Turns a stream of text into readings. How the stream is cut into pieces makes no difference.
class Decoder {
public:
  /// @param starts the characters that begin a sentence.
  Decoder(Heard heard, std::string_view starts) : heard_{std::move(heard)}, starts_{starts} {}
  virtual ~Decoder() = default;

  void hear(std::string_view text, double time_s);

  /// The input has ended, so what is held back is all there is.
  virtual void finish(double time_s) { end_line(time_s); }

  /// Whether a sentence has begun and not ended.
  bool is_in_sentence() const { return starts_sentence(); }

protected:
  /// Gets each line that starts as a sentence does. @throws InputError to reject it.
  virtual void read(std::string_view sentence, double time_s) = 0;

  /// May take something off the end of the line so far, such as a reply that landed in it.
  virtual void tidy(std::string& /*line*/) {}

  Heard heard_;

private:
  bool starts_sentence() const { return !line_.empty() && starts_.find(line_[0]) != std::string_view::npos; }
  void end_line(double time_s);
  void drop_line(std::string_view why);

  std::string_view starts_;
  std::string line_;
};

}  // namespace lutra::devices
