#pragma once

#include <list>

#include "base/time.hpp"
#include "imc/sending.hpp"
#include "runtime/replies.hpp"

namespace lutra::shore {

/// What came of a message to a boat.
struct Outcome {
  enum class State { accepted, refused, lost, unanswered };
  State state = State::accepted;
  std::string info;
  imc::Any answer;

  static Outcome of(bool is_accepted, std::string info, imc::Any answer = {}) {
    return {is_accepted ? State::accepted : State::refused, std::move(info), std::move(answer)};
  }
  std::string_view state_name() const;
};

/// A message to send, and a function that recognises its answer: `judge` returns nothing for any other message.
struct Question {
  imc::Any body;
  std::function<std::optional<Outcome>(const imc::Any& reply)> judge;
  std::function<void(Outcome&)> conclude;                ///< If given, it sees any outcome first, and may add to it.
  std::function<void(Question&, std::uint16_t)> number;  ///< Makes `body` and `judge` for that request id.
};

/// The station's counterpart of Task::request(). `judge` sees only final replies of the type `Reply`, and where the
/// types have a `request_id`, only those to this request.
template <class Reply, class Request, class Judge>
Question question(Request request, const Judge& judge) {
  const auto numbered = [request = std::move(request), judge](Question& made, std::uint16_t id) mutable {
    if constexpr (HasRequestId<Request>) request.request_id = id;
    made.body = request;
    made.judge = [id, judge](const imc::Any& heard) -> std::optional<Outcome> {
      const Reply* reply = heard.as<Reply>();
      if (reply == nullptr || !answers<Request>(*reply, id)) return std::nullopt;
      return judge(*reply);
    };
  };
  Question made{.number = numbered};
  made.number(made, 0);
  return made;
}

/// For PlanControl, PlanDB and others that are answered with their own type, as SUCCESS or FAILURE.
template <class Request>
Question control_question(Request request) {
  return question<Request>(std::move(request), [](const Request& reply) {
    Outcome outcome = Outcome::of(reply.type == Request::Type::success, reply.info);
    if constexpr (requires { reply.arg; }) outcome.answer = reply.arg;
    return outcome;
  });
}

/// The messages that wait for an answer. Each ends once: by its answer, by a DeliveryFailure, or by time.
class Exchanges {
public:
  /// A little longer than the link keeps trying to deliver an order.
  static constexpr Duration patience = 35s;
  static constexpr std::size_t capacity = 2048;

  explicit Exchanges(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  void set_time(Instant now, double wall_time_s);

  /// Never refuses, so that nothing can hold an Abort back: if too many wait, the oldest is given up.
  void ask(imc::SystemId system, Question question, imc::Role role, std::function<void(const Outcome&)> done);

  /// Pass only what is addressed to the asking entity.
  void hear(const imc::Message& message);
  void tick();

  std::size_t waiting() const { return waiting_.size(); }
  std::size_t waiting_for(imc::SystemId system) const;

private:
  struct Waiting {
    imc::SystemId system = imc::no_system;
    Question question;
    std::function<void(const Outcome&)> done;
    double stamp_s = 0;
    Instant deadline;
  };

  void end(std::list<Waiting>::iterator waiting, Outcome outcome);

  imc::Outlet outlet_;
  Instant now_;
  double wall_time_s_ = 0;
  std::uint16_t last_id_ = 0;
  std::list<Waiting> waiting_;
};

}  // namespace lutra::shore
