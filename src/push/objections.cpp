#include "push/objections.hpp"

#include "push/link_changes.hpp"

namespace lutra::push {
namespace {

// A lost boat may hold such a key.
void refuse_locked_out_keys(const Job& job, const Options& options) {
  for (const std::string& path : files_to_send(job.survey->current.files, job.next.files)) {
    if (!contains(job.survey->locked_out, job.next.files.at(path).sha256)) continue;
    throw Error{
        "that would bring back {}, which it has locked out; {}", path,
        options.goes_back
            ? "undo the change in fleet.ini instead, and push"
            : "push from the newest copy of the fleet's folder, or delete that file in keys/ and add --new-keys"};
  }
}

// A folder that lacks keys/ or ids.txt makes new ones, which no other computer has.
void refuse_signs_of_lost_files(const Job& job, const Options& options) {
  const SetUp& current = job.survey->current;
  if (const Names peers = peers_with_new_keys(current, job.next);
      !peers.empty() && !options.replaces_keys && !job.is_renamed()) {
    throw Error{
        "this folder has other keys for its link to {}. Copy keys/ from the folder that it was last pushed from; or "
        "add --new-keys, if they are meant to be replaced",
        join(peers)};
  }
  const std::string id = id_in(current, job.name());
  if (!id.empty() && id != id_in(job.next, job.name()) && !job.target->has_given_id) {
    throw Error{"its id is {0}, and would become {1}. Restore ids.txt, or give it Id = {0} in fleet.ini", id,
                id_in(job.next, job.name())};
  }
}

}  // namespace

void refuse_if_unfit(const Job& job, const Options& options, const Names& members) {
  const Survey& survey = *job.survey;
  const SetUp& current = survey.current;
  if (!survey.obstacle.empty()) throw Error{"{}", survey.obstacle};
  if (!options.lacks_for_sea.empty() && !options.goes_back && !job.is_simulated())
    throw Error{"the fleet is fit only for Simulation:\n{}", join(options.lacks_for_sea, "\n")};
  if (!survey.shortage.empty() && !options.goes_back) throw Error{"{}", survey.shortage};
  for (const std::string& peer : peers_only_in(job.next.files, current.files)) {
    if (!contains(members, peer)) throw Error{"that would let {} in again, which is no longer in fleet.ini", peer};
  }
  refuse_locked_out_keys(job, options);
  if (!options.goes_back) refuse_signs_of_lost_files(job, options);
}

// The others would drop their keys for a boat that is armed or keeps its name, and its secret would be deleted.
std::string veto_of(const Job& job, const Options& options) {
  if (!job.survey->armed_peers.empty()) {
    return fmt::format("{} would lose its link to {}, which is armed; bring that ashore, and send it an Abort",
                       job.name(), join(job.survey->armed_peers));
  }
  if (!job.is_renamed() || options.renames || options.goes_back) return {};
  return fmt::format(
      "the computer of {0} runs as {1}. To rename it, wait until {1} has sent all that it has spooled, and add "
      "--rename",
      job.name(), job.survey->current.system);
}

// An earlier push may have brought `other` the new key.
bool would_part(const Job& job, const Job& other) {
  const SetUp& current = job.survey->current;
  const auto parts = [&](const std::string& key_here, const std::string& key_there) {
    const std::string now = key_in(current, key_here);
    const std::string next = key_in(job.next, key_here);
    const bool leaves_fleet = job.next.files.empty();
    if (now.empty() || (next.empty() && !leaves_fleet) || now == next) return false;
    if (other.survey) return key_in(other.survey->current, key_there) == now;
    const SetUp& wanted = other.request.wanted;
    return wanted.files.empty() || !key_in(wanted, key_there).empty();
  };
  const bool stays_peer = !key_in(current, other.name()).empty() && !key_in(job.next, other.name()).empty();
  return parts(other.name(), job.name()) || parts("mesh", "mesh") ||
         (stays_peer && readdresses(current, job.next, other.name()));
}

}  // namespace lutra::push
