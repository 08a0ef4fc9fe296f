#include "query_client.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "imc/codec.hpp"
#include "imc/msg/delivery_failure.hpp"

namespace lutra::cli {
namespace {

constexpr imc::SystemId first_id = 0x9D00;
constexpr std::size_t max_answers = 64;

}  // namespace

QueryClient::QueryClient(const RemoteFlags& flags)
    : patience_{flags.to.empty() ? 3s : 30s},
      client_{flags, first_id, [this](const imc::Frame& frame) {
                const std::scoped_lock lock{mutex_};
                if (imc::is_one_system(frame.header.destination) && answers_.size() < max_answers)
                  answers_.push_back(imc::decode(frame).body);
              }} {}

imc::Any QueryClient::ask(const imc::Any& question, const std::function<bool(const imc::Any&)>& is_answer) {
  {
    const std::scoped_lock lock{mutex_};
    answers_.clear();
  }
  client_.send({.body = question});
  imc::Any answer;
  failure_.clear();
  pause(patience_, [&] {
    const std::scoped_lock lock{mutex_};
    if (const auto found = std::ranges::find_if(answers_, is_answer); found != answers_.end()) answer = *found;
    for (const imc::Any& body : answers_) {
      const auto* failure = body.as<imc::DeliveryFailure>();
      if (failure != nullptr && failure->type == question.id()) failure_ = failure->reason;
    }
    return answer || !failure_.empty();
  });
  return answer;
}

bool QueryClient::fetch(imc::HealthQuery query, const std::function<void(const imc::HealthReport&)>& take) {
  while (true) {
    const imc::Any answer = ask(query, [&](const imc::Any& body) {
      const auto* report = body.as<imc::HealthReport>();
      return report != nullptr && report->topic == static_cast<std::uint8_t>(query.topic) && report->page == query.page;
    });
    if (!answer) return false;
    const imc::HealthReport& report = *answer.as<imc::HealthReport>();
    take(report);
    if (report.next <= query.page) return true;
    query.page = report.next;
  }
}

std::optional<imc::HealthReport> QueryClient::fetch(imc::HealthQuery::Topic topic) {
  imc::HealthReport whole;
  const bool is_whole = fetch({topic}, [&](const imc::HealthReport& page) {
    whole.system = page.system;
    whole.time = page.time;
    whole.rows.insert(whole.rows.end(), page.rows.begin(), page.rows.end());
  });
  return is_whole ? std::optional{whole} : std::nullopt;
}

bool QueryClient::pause(Duration time, const std::function<bool()>& is_over) {
  is_interrupted_ = is_interrupted_ || !client_.wait(time, is_over);
  return !is_interrupted_;
}

void QueryClient::tell_silence(std::string_view task) const {
  if (!failure_.empty()) return fmt::print(stderr, "No answer: {}.\n", one_line(failure_));
  if (!is_interrupted_) fmt::print(stderr, "The vessel does not answer: is [{}] enabled?\n", task);
}

}  // namespace lutra::cli
