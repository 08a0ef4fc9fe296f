#pragma once

#include "health/metrics.hpp"
#include "runtime/network_port.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Answers `/metrics` for a task that serves HTTP. Declare it as a member.
class MetricsPage {
public:
  explicit MetricsPage(Task* task) : task_{*task} {
    task->subscribe(health::Metrics::types(),
                    [this](const imc::Message& message) { metrics_.hear(message.body, task_.now()); },
                    {.from = From::own, .keep = Keep::queue, .capacity = 4096, .unhurried = true});
  }

  /// False if the request is for something else.
  bool answer(const HttpRequest& request) const {
    const bool is_ours = request.target.substr(0, request.target.find('?')) == "/metrics" &&
                         (request.method == "GET" || request.method == "HEAD");
    if (is_ours) request.respond({200, std::string{health::Metrics::content_type}, metrics_.text(task_.now())});
    return is_ours;
  }

private:
  Task& task_;
  health::Metrics metrics_;
};

}  // namespace lutra
