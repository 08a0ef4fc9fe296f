#include <nlohmann/json.hpp>

#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/reflection.hpp"
#include "imc_client.hpp"

namespace lutra::cli {
namespace {

// False once nobody reads the output any more.
bool print(const imc::Frame& frame) {
  return std::puts(imc::to_line(imc::to_json(frame, imc::Schema::built_in())).c_str()) >= 0 && std::fflush(stdout) == 0;
}

}  // namespace

int send(const RemoteFlags& flags) {
  const imc::Message message =
      flags.words.size() == 1 ? imc::parse_message(flags.words[0]) : imc::parse_message(flags.words);
  std::atomic<bool> is_refused = false;
  ImcClient client{flags, ImcClient::first_console_id, [&](const imc::Frame& frame) {
                     print(frame);
                     const imc::Any answer = imc::decode(frame).body;
                     if (imc::value_name(answer, "type") == "failure" || imc::value_name(answer, "op") == "error" ||
                         answer.as<imc::DeliveryFailure>() != nullptr)
                       is_refused = true;
                   }};
  if (!client.find_vessel()) return exit_no;
  client.send(message);
  client.wait(from_seconds(flags.seconds > 0 ? flags.seconds : flags.to.empty() ? 1 : 3), [] { return false; });
  return is_refused ? exit_no : exit_yes;
}

int listen(const RemoteFlags& flags) {
  // Not a console's id: the lost-link failsafe would take a forgotten listener for an operator.
  constexpr imc::SystemId first_sensor_id = 0x9F00;
  for (const std::string& type : flags.types) imc::Schema::built_in().get(type);
  std::atomic<std::uint64_t> count = 0;
  std::atomic<bool> is_over = false;
  ImcClient client{
      flags, first_sensor_id, [&](const imc::Frame& frame) {
        if (is_over || (!flags.types.empty() && !contains(flags.types, imc::Schema::built_in().name_of(frame.id))))
          return;
        is_over = !print(frame) || ++count == flags.count;
      }};
  if (!client.find_vessel()) return exit_no;
  for (double left_s = flags.seconds > 0 ? flags.seconds : HUGE_VAL; left_s > 0 && !is_over; --left_s) {
    client.announce();
    client.send({.body = imc::Heartbeat{}});
    if (!client.wait(from_seconds(std::min(left_s, 1.0)), [&] { return is_over.load(); })) break;
  }
  if (count == 0)
    fmt::print(stderr, "Nothing came. A vessel sends only the types under [Transports.UDP] Transports.\n");
  return count > 0 ? exit_yes : exit_no;
}

}  // namespace lutra::cli
