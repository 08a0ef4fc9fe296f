#include "kit/device_line.hpp"

#include <utility>

#include "base/url.hpp"
#include "imc/msg/power_channel_control.hpp"
#include "runtime/claim.hpp"

namespace lutra::kit {
namespace {

constexpr Duration reopen_delay = 1s;
constexpr int initialisation_strings = 14;

// This much noise without a valid sentence is more than one damaged sentence.
constexpr std::size_t babble_bytes = 400;

void check_address(const std::string& text) { parse_line_address(text, {}, 0); }

}  // namespace

LineAddress parse_line_address(std::string_view text, LineAddress::Kind kind, int baud) {
  if (text.find("://") == std::string_view::npos) return {kind, std::string{text}, baud};
  if (const auto url = Url::parse(text); url && url->scheme == "tcp" && url->port != 0 && url->target == "/")
    return {kind, url->host, 0, url->port};
  // DUNE's uart:// is no URL: it has a file's name as it is, and then the baud rate.
  constexpr std::string_view uart = "uart://";
  const std::size_t colon = text.rfind(':');
  const double rate = to_number(text.substr(colon + 1)).value_or(0);
  if (text.starts_with(uart) && colon > uart.size() && rate >= 1 && rate <= 4e6 && rate == std::floor(rate))
    return {kind, std::string{text.substr(uart.size(), colon - uart.size())}, static_cast<int>(rate)};
  throw InputError{"'{}' is none of /dev/PORT, uart:///dev/PORT:BAUD and tcp://HOST:PORT", text};
}

std::string expand_escapes(std::string_view text) {
  std::string expanded;
  for (; !text.empty(); text.remove_prefix(1)) {
    const bool is_escape = text.starts_with("\\r") || text.starts_with("\\n");
    if (is_escape) text.remove_prefix(1);
    expanded += !is_escape ? text[0] : text[0] == 'r' ? '\r' : '\n';
  }
  return expanded;
}

InitialisationKeys::InitialisationKeys(Task* task, void (*check)(const std::string&)) {
  using Key = Declaration<std::string>;
  for (int number = 0; number < initialisation_strings; ++number) {
    keys_.emplace_back(
        task, fmt::format("Initialization String {} - Command", number),
        Key{.about = "Sent on connecting, for each number from 0 to 13", .change = Change::never, .check = check});
    keys_.emplace_back(task, fmt::format("Initialization String {} - Reply", number),
                       Key{.about = "What it must answer, if anything", .change = Change::never});
    if (number > 0) std::prev(keys_.end(), 2)->info.is_listed = keys_.back().info.is_listed = false;
  }
}

std::vector<Dialogue::Exchange> InitialisationKeys::exchanges(Duration timeout) const {
  std::vector<Dialogue::Exchange> exchanges;
  for (auto key = keys_.begin(); key != keys_.end(); ++key) {
    const std::string command = expand_escapes(**key);
    // Some firmwares end a reply with CR and some do not.
    const std::string reply{trim(expand_escapes(**++key))};
    if (!command.empty()) exchanges.push_back({command, reply, reply.empty() ? 150ms : timeout});
  }
  return exchanges;
}

DeviceLine::DeviceLine(Task* task, Setup setup)
    : task_{*task},
      setup_{std::move(setup)},
      path_{task,
            "Serial Port - Device",
            {.initial = setup_.path,
             .about = "A serial port, or tcp://HOST:PORT",
             .change = Change::never,
             .check = check_address}},
      baud_{task,
            "Serial Port - Baud Rate",
            {.initial = setup_.baud,
             .about = "With 8 bits, no parity and 1 stop bit",
             .min = 50,
             .change = Change::restart}},
      uri_{task,
           "IO Port - Device",
           {.about = "uart:///dev/PORT:BAUD or tcp://HOST:PORT, in place of the two above",
            .change = Change::never,
            .check = check_address}},
      power_channels_{task,
                      "Power Channel - Names",
                      {.about = "Switched on whenever the line is opened, and never off", .change = Change::never}} {
  const auto& key = uri_->empty() ? path_ : uri_;
  if (const auto address = parse_line_address(*key, {}, 0); address.tcp_port == 0)
    claim(*task, resource::serial_port(address.path), key);
}

void DeviceLine::start(Duration timeout, std::optional<LineAddress> address) {
  timeout_ = timeout;
  address_ = address ? *std::move(address) : parse_line_address(uri_->empty() ? *path_ : *uri_, setup_.kind, baud_);
  configured_baud_ = address_.baud;
  reset_baud();
}

void DeviceLine::reset_baud() {
  address_.baud = configured_baud_;
  search_ = {configured_baud_, address_.tcp_port == 0 ? setup_.other_bauds : std::vector<int>{}};
  open();
}

void DeviceLine::write(std::string_view text) {
  if (is_open_) line_->write(text);
}

devices::Heard DeviceLine::judge(std::function<void(imc::Any, double)> reading) {
  return {std::move(reading), [this](std::string_view) { note_valid_input(); },
          [this](std::string_view text, std::string_view why) {
            task_.log_debug("rejected '{}': {}", printable(text), printable(why));
            note_noise(text.size());
          }};
}

void DeviceLine::open() {
  for (const std::string& name : *power_channels_)
    task_.publish(imc::PowerChannelControl{name, imc::PowerChannelControl::Op::turn_on});
  line_.reset();
  is_open_ = has_spoken_ = false;
  const auto is_current = [this, opening = ++openings_] { return opening == openings_; };
  const auto opened = [this, is_current] {
    if (!is_current()) return;
    is_open_ = true;
    valid_at_ = task_.now();
    noise_bytes_ = 0;
    if (std::exchange(was_lost_, false)) set_trouble(std::nullopt);
    check_silence();
    setup_.on_opened();
  };
  const auto received = [this, is_current](const Bytes& bytes) {
    if (is_current()) setup_.on_received(as_text(bytes));
    if (is_current() && search_.is_plainly_wrong(as_text(bytes))) try_next_baud();
  };
  const auto lost = [this, is_current](const std::string& why) {
    if (is_current()) lose(why);
  };
  const LineEvents events{task_.callback<>(opened), task_.callback<Bytes>(received), task_.callback<std::string>(lost)};
  line_ = setup_.open_line ? setup_.open_line(address_, events) : task_.port<Devices>().open_line(address_, events);
}

void DeviceLine::lose(const std::string& why) {
  ++openings_;
  line_.reset();
  is_open_ = has_spoken_ = false;
  was_lost_ = true;
  set_trouble(why);
  task_.cancel(timer_);
  timer_ = task_.after(reopen_delay, [this] { open(); });
}

void DeviceLine::note_valid_input() {
  search_.note_success(address_.baud);
  valid_at_ = task_.now();
  // A short sentence can get through a line that is still bad, so one sentence amid noise does not clear the trouble.
  if (std::exchange(noise_bytes_, 0) > babble_bytes / 4 && trouble_ && valid_at_ - noise_at_ < 1s) return;
  if (!std::exchange(has_spoken_, true) || trouble_) set_trouble(std::nullopt);
}

void DeviceLine::note_noise(std::size_t byte_count) {
  noise_bytes_ += byte_count;
  noise_at_ = task_.now();
  if (noise_bytes_ > babble_bytes) set_trouble(fmt::format("{} gives only noise: is the baud rate right?", name()));
}

void DeviceLine::check_silence() {
  task_.cancel(timer_);
  if (timeout_ == Duration{}) return;
  const Duration left = valid_at_ + timeout_ - task_.now();
  if (left > Duration{}) {
    timer_ = task_.after(left, [this] { check_silence(); });
    return;
  }
  // If there is noise, that has been reported already and is the better explanation.
  if (noise_bytes_ <= babble_bytes)
    set_trouble(fmt::format("{} has said nothing sound for {} s", name(), to_seconds(timeout_)));
  try_next_baud();
}

void DeviceLine::try_next_baud() {
  address_.baud = search_.next();
  open();
}

void DeviceLine::set_trouble(std::optional<std::string> trouble) {
  trouble_ = std::move(trouble);
  setup_.on_change();
}

}  // namespace lutra::kit
