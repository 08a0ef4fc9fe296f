#include "push/protocol.hpp"

#include <nlohmann/json.hpp>

#include "base/error.hpp"

namespace lutra::push {

using Json = nlohmann::json;

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Listed, bytes, sha256, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SetUp, number, system, config, profiles, files, pushed_at)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Request, wanted, seen_config, accepts_warnings, watch_s, locked_out)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Survey, computer, release, is_running, current, db_changes, obstacle, shortage,
                                   locked_out, armed_peers, notes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Reply, refusal, survey, number, notes)

namespace {

constexpr std::array<std::string_view, 6> step_names{"look", "open", "discard", "check", "activate", "go back"};

std::string versioned_line(Json json) {
  json["version"] = protocol_version;
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

template <class Read>
auto read_versioned(std::string_view line, const Read& read) {
  try {
    const Json json = Json::parse(line);
    if (json.at("version") != protocol_version)
      throw InputError{"the two computers' releases push in different ways; install the same on both"};
    return read(json);
  } catch (const Json::exception& error) {
    throw InputError{"it is not a message of `lutra fleet push`: {}", printable(error.what())};
  }
}

// The receiver is root, and these become its paths and the lines of service.conf.
void require_harmless(const SetUp& wanted) {
  const auto is_special = [](unsigned char letter) {
    return letter < ' ' || std::string_view{"\"'\\$`"}.find(static_cast<char>(letter)) != std::string_view::npos;
  };
  for (const std::string& text : {wanted.system, wanted.config, wanted.profiles, wanted.pushed_at}) {
    if (std::ranges::any_of(text, is_special)) throw InputError{"service.conf cannot hold '{}'", one_line(text)};
  }
  if (wanted.system.empty() || wanted.system.starts_with('.') || wanted.system.find('/') != std::string::npos)
    throw InputError{"'{}' cannot name a system", wanted.system};
  for (const auto& [path, file] : wanted.files) {
    if (!stays_inside(path) || path.find('\0') != std::string::npos)
      throw InputError{"the file {} would lie outside the set-up", one_line(path)};
  }
  if (!wanted.files.empty() && !wanted.files.contains(wanted.config))
    throw InputError{"the configuration {} is not among the files", wanted.config};
}

}  // namespace

std::string to_line(const Request& request) {
  Json json = request;
  json["step"] = step_names.at(static_cast<std::size_t>(request.step));
  return versioned_line(std::move(json));
}

std::string to_line(const Reply& reply) {
  Json json = reply;
  if (reply.survey.previous) json["survey"]["previous"] = *reply.survey.previous;
  return versioned_line(std::move(json));
}

Request read_request(std::string_view line) {
  return read_versioned(line, [](const Json& json) {
    auto request = json.get<Request>();
    const auto name = json.at("step").get<std::string>();
    const auto* step = std::ranges::find(step_names, name);
    if (step == step_names.end()) throw InputError{"this release has no step '{}'", one_line(name)};
    request.step = static_cast<Request::Step>(step - step_names.begin());
    require_harmless(request.wanted);
    if (!std::ranges::all_of(request.locked_out, [](const std::string& text) { return text == one_line(text); }))
      throw InputError{"a key's digest is not one line"};
    return request;
  });
}

Reply read_reply(std::string_view line) {
  return read_versioned(line, [](const Json& json) {
    auto reply = json.get<Reply>();
    const Json& survey = json.at("survey");
    if (survey.contains("previous")) reply.survey.previous = survey.at("previous").get<SetUp>();
    return reply;
  });
}

}  // namespace lutra::push
