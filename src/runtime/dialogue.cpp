#include "runtime/dialogue.hpp"

namespace lutra {

void Dialogue::start(const std::vector<Exchange>& exchanges, Done done) {
  exchanges_.assign(exchanges.begin(), exchanges.end());
  done_ = std::move(done);
  heard_.clear();
  send();
}

void Dialogue::hear(std::string_view text) {
  if (!is_running()) return;
  heard_ += text;
  while (is_running() && !exchanges_.front().expect.empty()) {
    const std::string& expected = exchanges_.front().expect;
    const std::size_t at = heard_.find(expected);
    if (at == std::string::npos) break;
    heard_.erase(0, at + expected.size());
    next();
  }
  constexpr std::size_t max_heard_bytes = 4096;
  if (heard_.size() > max_heard_bytes) heard_.erase(0, heard_.size() - max_heard_bytes);
}

void Dialogue::send() {
  task_.cancel(timer_);
  if (exchanges_.empty()) return end(std::nullopt);
  const Exchange& exchange = exchanges_.front();
  timer_ = task_.after(exchange.timeout, [this] { time_out(); });
  if (exchange.send.empty()) return;
  // What came before a question cannot be its answer.
  heard_.clear();
  write_(exchange.send);
}

void Dialogue::next() {
  exchanges_.pop_front();
  send();
}

void Dialogue::time_out() {
  Exchange& exchange = exchanges_.front();
  if (exchange.expect.empty()) return next();
  if (--exchange.tries > 0) return send();
  end(one_line(
      fmt::format("sent '{}' and expected '{}', but heard '{}'", exchange.send, exchange.expect, printable(heard_))));
}

void Dialogue::end(std::optional<std::string> problem) { std::exchange(done_, {})(std::move(problem)); }

}  // namespace lutra
