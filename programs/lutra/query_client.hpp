#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "imc/msg/health_query.hpp"
#include "imc/msg/health_report.hpp"
#include "imc_client.hpp"

namespace lutra::cli {

/// Asks a running vessel, and waits for its answers. The lost-link failsafe does not count it as a console.
class QueryClient {
public:
  explicit QueryClient(const RemoteFlags& flags);

  bool find_vessel() { return client_.find_vessel(); }

  /// The first answer that `is_answer` accepts; empty if none comes, or a signal does.
  imc::Any ask(const imc::Any& question, const std::function<bool(const imc::Any&)>& is_answer);

  /// The same for the first of a type, and says so if there is none. @param task the one that should answer.
  template <imc::Body Answer>
  std::optional<Answer> ask(const imc::Any& question, std::string_view task) {
    const imc::Any answer = ask(question, [](const imc::Any& body) { return body.as<Answer>() != nullptr; });
    if (!answer) tell_silence(task);
    return answer ? std::optional{*answer.as<Answer>()} : std::nullopt;
  }

  /// Calls `take` with each page. False if one did not come.
  bool fetch(imc::HealthQuery query, const std::function<void(const imc::HealthReport&)>& take);

  /// All the pages as one.
  std::optional<imc::HealthReport> fetch(imc::HealthQuery::Topic topic);

  /// False once a signal has come.
  bool pause(Duration time, const std::function<bool()>& is_over = [] { return false; });
  bool is_interrupted() const { return is_interrupted_; }

  void tell_silence(std::string_view task) const;

private:
  std::mutex mutex_;
  std::vector<imc::Any> answers_;
  std::string failure_;  // Why the link did not deliver the last question.
  Duration patience_;
  bool is_interrupted_ = false;
  ImcClient client_;
};

}  // namespace lutra::cli
