#include "command_line.hpp"

namespace lutra::cli {
namespace {

void add_message_commands(const Command& program) {
  auto& remote = program.keep<RemoteFlags>();
  const Command sender = program.add("send", "Sends one message to a running vessel, and prints its answers",
                                     "lutra send PlanControl op=start plan_id=survey", [&] { return send(remote); });
  sender.add_option("MESSAGE", &remote.words, "TYPE field=value ..., or one JSON line as `log export` writes it")
      .required();
  sender.add_option("--wait", &remote.seconds, "How long to wait for answers; by default 1, or 3 over a link")
      .positive()
      .shown_as("SECONDS");

  const Command listener = program.add("listen", "Prints what a running vessel sends, as JSON lines",
                                       "lutra listen --types EstimatedState --count 5", [&] { return listen(remote); });
  listener.add_list("--types", remote.types, "Only these");
  listener.add_option("--count", &remote.count, "Stops after so many").positive().shown_as("N");
  listener.add_option("--seconds", &remote.seconds, "Stops after so long").positive().shown_as("SECONDS");
  for (const Command& command : {sender, listener}) add_remote_flags(command, remote);
}

void add_keygen_command(const Command& program) {
  auto& file = program.keep<std::string>();
  auto& rotates = program.keep<bool>();
  auto& retires = program.keep<bool>();
  const Command command =
      program.add("keygen", "Makes or rotates the key file of a link",
                  "lutra keygen db/lutra-shore/keys/ntnu-otter-01.key", [&] { return keygen(file, rotates, retires); });
  command.add_option("FILE", &file).required();
  command.add_flag("--rotate", rotates, "Puts a new key before those in the file")
      .excludes(command.add_flag("--retire", retires, "Takes all but the newest key away"));
}

void add_link_commands(const Command& program) {
  auto& remote = program.keep<RemoteFlags>();
  auto& peer = program.keep<std::string>();
  auto& as_json = program.keep<bool>();
  auto& stops = program.keep<bool>();
  auto& saves = program.keep<bool>();
  auto& only_asks = program.keep<bool>();
  const Command link =
      program.add_group("link", "Looks at and steers the link of a running vessel", "lutra link status");
  const Command status =
      link.add("status", "Shows rate, delay, loss, queues and drops", "lutra link status --to ntnu-otter-01",
               [&] { return link_status(remote, peer, as_json); });
  status.add_flag("--json", as_json, "As JSON");
  const Command rule = link.add("rule", "Overrides how a type is sent",
                                "lutra link rule --to ntnu-otter-01 CompressedImage priority 70, rate 1",
                                [&] { return link_rule(remote, peer, saves); });
  rule.add_option("TYPE-AND-RULE", &remote.words, "A type alone takes its override away").required();
  rule.add_flag("--save", saves, "Keeps that after a restart");
  for (const Command& each : {status, rule})
    each.add_option("--peer", &peer, "Only the link to this one").shown_as("NAME");
  const Command fetch =
      link.add("fetch", "Has a boat's logs copied to the station in the background",
               "lutra link fetch ntnu-otter-01 20260601", [&] { return link_fetch(remote, stops, only_asks); });
  fetch.add_option("BOAT-AND-FOLDER", &remote.words, "By default all its logs").required().takes_words(1, 2);
  fetch.add_flag("--stop", stops, "Ends it; a later fetch resumes")
      .excludes(fetch.add_flag("--progress", only_asks, "Only tells how far it has come"));
  for (const Command& each : {status, rule, fetch}) add_remote_flags(each, remote);
}

void add_mesh_commands(const Command& program) {
  auto& remote = program.keep<RemoteFlags>();
  auto& as_json = program.keep<bool>();
  const Command mesh =
      program.add_group("mesh", "Looks at the mesh from a running vessel or shore station", "lutra mesh status");
  const Command status = mesh.add("status", "Shows each node's gateway, hops, neighbours, table and counts",
                                  "lutra mesh status", [&] { return mesh_status(remote, as_json); });
  status.add_flag("--json", as_json, "One JSON line for each node");
  add_remote_flags(status, remote);
}

}  // namespace

void add_remote_flags(const Command& command, RemoteFlags& flags) {
  command.add_option("--vessel", &flags.vessel, "By default 127.0.0.1:6002").shown_as("ADDRESS[:PORT]");
  command.add_option("--to", &flags.to, "Goes on from there, over the link to this peer").shown_as("NAME");
}

void declare_remote_commands(const Command& program) {
  add_message_commands(program);
  add_keygen_command(program);
  add_link_commands(program);
  add_mesh_commands(program);
}

}  // namespace lutra::cli
