#include "receiver_commands.hpp"

#include <utility>

namespace lutra {
namespace {

// Some firmwares do not end their replies, so a value is given this long to arrive after its key.
Dialogue::Exchange rest_of_reply() { return {"", "", 100ms}; }

}  // namespace

void ReceiverCommands::initialise(std::function<void()> done) {
  done_ = std::move(done);
  enter(0);
}

// The firmwares enter command mode by different commands, so the attempts alternate between them. The first is tried
// twice, since the receiver may have been slow to wake. Its echo is not relied on.
void ReceiverCommands::enter(int attempt) {
  dialogue_.start({entry(), {"FV?", "FV=", timeout()}, rest_of_reply()}, [this, attempt](const auto& silence) {
    takes_commands_ = !silence;
    if (!silence) {
      firmware_ = devices::find_firmware("FV=" + dialogue_.heard());
      return send_strings();
    }
    is_firmware_102_ = !is_firmware_102_;
    if (attempt < 2) return enter(attempt + 1);
    firmware_.clear();
    listening_.reset();
    problem_.reset();
    if (has_listening_keys() || !strings_.exchanges({}).empty()) problem_ = "it does not enter command mode";
    leave();
  });
}

void ReceiverCommands::send_strings() {
  std::vector<Dialogue::Exchange> exchanges = strings_.exchanges(timeout());
  // NTNU's file expects one version in reply to this, and any will do.
  std::erase_if(exchanges, [](const Dialogue::Exchange& exchange) { return exchange.send == "FV?"; });
  exchanges.push_back(rest_of_reply());
  dialogue_.start(exchanges, [this](const auto& problem) {
    problem_ = problem;
    read_listening([this] { has_listening_keys() ? set_listening() : leave(); });
  });
}

void ReceiverCommands::read_listening(const std::function<void()>& then) {
  dialogue_.start({{"FC?", "FC=", timeout()}, rest_of_reply()}, [this, then](const auto& no_frequency) {
    const std::string frequency = no_frequency ? "" : "FC=" + dialogue_.heard();
    dialogue_.start({{"LM?", "LM=", timeout()}, rest_of_reply()}, [this, then, frequency](const auto& no_mode) {
      listening_ = no_mode ? std::nullopt : devices::find_listening(frequency + " LM=" + dialogue_.heard());
      then();
    });
  });
}

void ReceiverCommands::set_listening() {
  const auto tags = kit::sought_tags(*sheet_);
  const auto wanted = listening_ ? devices::cover_tags(tags, frequencies_khz_, protocols_, *listening_)
                                 : devices::cover_tags(tags, frequencies_khz_, protocols_);
  const std::string unheard = devices::describe_unheard(tags, wanted);
  if (std::exchange(unheard_, unheard) != unheard && !unheard.empty())
    task_.log_warning("the receiver listens at {}, so {}", wanted.text(), unheard);
  if (listening_ == wanted) return leave();
  const auto setting = [this](std::string_view key, int value) {
    return Dialogue::Exchange{fmt::format("{}={:02}", key, value), fmt::format("{}=", key), timeout()};
  };
  // An echo does not show that a setting was taken, so both are read back.
  dialogue_.start({setting("FC", wanted.lowest_khz), rest_of_reply(), setting("LM", wanted.mode), rest_of_reply()},
                  [this, wanted](const auto&) {
                    read_listening([this, wanted] {
                      if (listening_ != wanted) problem_ = "it does not take the setting for " + wanted.text();
                      leave();
                    });
                  });
}

// The clock tells only whole seconds. Read early and late in a second, it is right both times if it is right, and
// wrong once if it is half a second off.
void ReceiverCommands::measure_lead(std::function<void(std::optional<double>)> done) {
  dialogue_.start({entry()}, [this, done = std::move(done)](const auto&) {
    read_second(0.7, [this, done](std::optional<double> late_s) {
      read_second(0.2, [this, done, late_s](std::optional<double> early_s) {
        done_ = [=] { done(late_s && early_s ? std::optional{(*late_s + *early_s) / 2} : std::nullopt); };
        leave();
      });
    });
  });
}

void ReceiverCommands::read_second(double fraction, const std::function<void(std::optional<double>)>& then) {
  const double second = std::ceil(task_.wall_time_s() - fraction);
  const auto is_late = [this, due_s = second + fraction] { return std::abs(task_.wall_time_s() - due_s) > 0.25; };
  const Duration wait = from_seconds(second + fraction - task_.wall_time_s());
  dialogue_.start({{"", "", wait}, {"UT?", "UT=", 250ms}}, [=, this](const auto& silence) {
    if (silence || is_late()) return then(std::nullopt);
    // A new dialogue forgets what has been heard, and the digits may come on either side of that.
    dialogue_.start({rest_of_reply()}, [=, this, start = dialogue_.heard()](const auto&) {
      const auto told_s = to_number(trim(start + dialogue_.heard()));
      then(told_s ? std::optional{*told_s - second} : std::nullopt);
    });
  });
}

void ReceiverCommands::leave() {
  dialogue_.start({rest_of_reply(), {"EX!", "", 200ms}}, [this](const auto&) { std::exchange(done_, {})(); });
}

}  // namespace lutra
