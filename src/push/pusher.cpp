#include "push/pusher.hpp"

#include <algorithm>
#include <thread>

#include "push/link_changes.hpp"
#include "push/objections.hpp"
#include "storage/file.hpp"

namespace lutra::push {
namespace {

std::string title_of(const SetUp& set_up) {
  return set_up.number > 0 ? fmt::format("set-up {}", set_up.number)
                           : fmt::format("its own configuration '{}'", set_up.config);
}

class Pusher {
public:
  Pusher(const std::vector<Target>& fleet, const Options& options, const Dialogue& dialogue)
      : options_{options}, dialogue_{dialogue} {
    for (const Target& target : fleet) {
      members_.push_back(target.name);
      if (options.only.empty() || contains(options.only, target.name)) jobs_.push_back({&target});
    }
    for (const std::string& name : options.only) {
      if (!contains(members_, name))
        throw InputError{"--only: the fleet has no {}{}", name, suggestion(name, members_)};
    }
  }

  bool run() {
    for_pending([this](Job& job) { look(job); });
    if (options_.goes_back) keep_to_last_push();
    refuse_shared_computers();
    apply_vetoes();
    keep_pairs_together();
    for (const Job& job : jobs_) show_plan(job);

    const Names pending = names_that(&Job::is_pending);
    if (options_.is_dry_run || pending.empty()) {
      say(pending.empty() ? "Nothing was changed." : "This was a dry run, and nothing was changed.");
      return name_the_rest();
    }
    if (!dialogue_.agrees(fmt::format("{} {}?", options_.goes_back ? "Go back on" : "Push to", join(pending)))) {
      say("Nothing was changed. To go on without being asked, add --yes.");
      return false;
    }

    if (!options_.goes_back) {
      say("Copying and checking.");
      for_pending([this](Job& job) { deliver(job); });
    }
    // The station comes last, so that it can keep its old keys if a boat fails to take the new ones.
    for (const bool stations : {false, true}) {
      keep_pairs_together();
      const auto is_due = [&](const Job& job) { return job.is_pending() && job.target->is_station == stations; };
      if (const Names due = names_that(is_due); !due.empty()) say(fmt::format("Restarting {}.", join(due)));
      for_pending([&](Job& job) {
        if (is_due(job)) switch_over(job);
      });
    }
    for (const Job& job : jobs_) {
      if (contains(pending, job.name())) show_outcome(job);
    }
    return name_the_rest();
  }

private:
  // Much of the text comes from other computers.
  void say(const std::string& line) const { dialogue_.say(one_line(line)); }

  Names names_that(const std::function<bool(const Job&)>& is_meant) const {
    Names names;
    for (const Job& job : jobs_) {
      if (is_meant(job)) names.push_back(job.name());
    }
    return names;
  }

  // All at once, so that the time that it takes to give up on a boat is spent only once.
  void for_pending(const std::function<void(Job&)>& work) {
    std::vector<std::jthread> threads;
    for (Job& job : jobs_) {
      if (job.is_pending())
        threads.emplace_back([&] { job.refusal = storage::attempt([&] { work(job); }).value_or(""); });
    }
  }

  void look(Job& job) const {
    SetUp& wanted = job.request.wanted;
    job.request.accepts_warnings = options_.accepts_warnings;
    job.request.watch_s = options_.watch_s;
    wanted.system = job.name();
    if (!options_.goes_back) {
      wanted.config = job.target->config;
      wanted.files = list_files(job.target->folder);
      wanted.pushed_at = options_.time;
    }
    if (!job.target->computer) throw Error{"fleet.ini gives it neither SSH nor Address"};
    const Survey survey = job.ask(Request::Step::look).survey;
    const SetUp& current = survey.current;
    if (current.system != job.name() && contains(members_, current.system)) {
      throw Error{
          "that computer is {}; mend the address, or set CONFIG=vessel in its service.conf to give it a new part",
          current.system};
    }
    job.request.seen_config = current.config;
    wanted.profiles = options_.profiles.empty() ? current.profiles : options_.profiles;
    job.next = options_.goes_back ? survey.previous.value_or(current) : wanted;
    job.survey = survey;
    if (options_.goes_back && !survey.previous) throw Error{"it has no earlier set-up"};
    job.is_done = !options_.goes_back && !job.changes_set_up() && survey.is_running;
    if (job.is_done) return;

    job.veto = veto_of(job, options_);
    refuse_if_unfit(job, options_, members_);
    if (!options_.goes_back) job.request.locked_out = keys_to_lock_out(current, job.next, members_);
  }

  void apply_vetoes() {
    const auto vetoing = std::ranges::find_if(jobs_, [](const Job& job) { return !job.veto.empty(); });
    for (Job& job : jobs_) {
      if (vetoing != jobs_.end() && job.is_pending()) job.refusal = vetoing->veto;
    }
  }

  // A push leaves alone the computers that are up to date or refuse it, and they have nothing of it to undo.
  void keep_to_last_push() {
    std::string last;
    for (const Job& job : jobs_) last = std::max(last, job.survey ? job.survey->current.pushed_at : "");
    for (Job& job : jobs_) {
      if (!job.survey || job.survey->current.pushed_at == last) continue;
      job.is_done = true;
      job.refusal.clear();
      job.veto.clear();
    }
  }

  void refuse_shared_computers() {
    for (Job& job : jobs_) {
      for (const Job& other : jobs_) {
        if (&other != &job && job.is_pending() && other.survey && other.survey->computer == job.survey->computer)
          job.refusal = fmt::format("it is the same computer as {}", other.name());
      }
    }
  }

  // A new key or id at one end alone would cut off a boat that may be at sea.
  void keep_pairs_together() {
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (Job& job : jobs_) {
        if (!job.is_pending()) continue;
        const Names left =
            names_that([&](const Job& other) { return !other.refusal.empty() && would_part(job, other); });
        if (left.empty()) continue;
        job.refusal = fmt::format(
            "it would lose its link to {}, which cannot get its part of the change now; to go on all the "
            "same, add --only {}",
            join(left), job.name());
        has_changed = true;
      }
    }
  }

  void show_refusal(const Job& job) const {
    const Names lines = split(job.refusal, "\n");
    for (const std::string& line : lines) say((&line == &lines.front() ? "  refused: " : "    ") + line);
  }

  void show_plan(const Job& job) const {
    const std::string heading = fmt::format("{} ({})", job.name(), job.target->where);
    if (!job.survey) {
      say(heading);
      return show_refusal(job);
    }
    const Survey& survey = *job.survey;
    const char* if_done = options_.goes_back ? ", which the last push did not change" : ", up to date";
    say(fmt::format("{}: release {}, {}{}", heading, survey.release, title_of(survey.current),
                    job.is_done ? if_done : ""));
    if (options_.goes_back && (job.is_done || !survey.previous)) return show_refusal(job);
    if (options_.goes_back)
      say(fmt::format("  goes back to {}, which undoes the push of {}", title_of(job.next), survey.current.pushed_at));
    if (job.is_renamed()) say(fmt::format("  ~ name: {} becomes {}", survey.current.system, job.next.system));
    if (job.next.profiles != survey.current.profiles)
      say(fmt::format("  ~ profiles: {} becomes {}", survey.current.profiles, job.next.profiles));
    // The files of a configuration that was not pushed are unknown.
    if (!job.next.files.empty()) {
      for (const std::string& line : describe_changes(survey.current.files, job.next.files)) say("  " + line);
    }
    for (const std::string& path : options_.goes_back ? survey.db_changes : Names{})
      say(fmt::format("  ~ db/{}: as it was before the push", path));
    if (!survey.is_running) say("  its service is not running, and is to be started");
    if (job.is_simulated() && options_.profiles.empty() && !options_.goes_back)
      say("  note: it runs in Simulation, and so stays on loopback; add -p Hardware for the real thing");
    for (const std::string& note : survey.notes) say("  note: " + note);
    show_refusal(job);
  }

  static void deliver(Job& job) {
    if (!job.changes_set_up()) {
      job.request.wanted.number = job.next.number = job.survey->current.number;
      return;
    }
    job.ask(Request::Step::open);
    try {
      job.target->computer->send(job.target->folder, files_to_send(job.survey->current.files, job.next.files));
    } catch (const NoReply&) {
      throw;
    } catch (const Error&) {
      // Half a chart must not keep a disk full.
      storage::attempt([&] { job.ask(Request::Step::discard); });
      throw;
    }
    job.request.wanted.number = job.next.number = job.ask(Request::Step::check).number;
  }

  void switch_over(Job& job) const {
    try {
      job.ask(options_.goes_back ? Request::Step::go_back : Request::Step::activate);
      job.is_done = true;
    } catch (const NoReply& error) {
      throw Error{"{}\nIf the switch had begun, the computer finishes or undoes it alone. --dry-run shows which.",
                  error.what()};
    }
  }

  void show_outcome(const Job& job) const {
    say(job.is_done ? fmt::format("{}: runs {}", job.name(), title_of(job.next)) : job.name() + ":");
    for (const std::string& note : job.notes) say("  note: " + note);
    show_refusal(job);
  }

  // A boat that has left may have been the peer of a boat that was not reached, or not asked.
  void name_the_unasked() const {
    const auto drops_a_peer = [](const Job& job) {
      return job.survey && !job.request.locked_out.empty() &&
             !peers_only_in(job.survey->current.files, job.next.files).empty();
    };
    Names unasked = members_;
    for (const Job& job : jobs_) {
      if (job.survey) std::erase(unasked, job.name());
    }
    if (!unasked.empty() && std::ranges::any_of(jobs_, drops_a_peer))
      say(fmt::format("Until they are pushed to, these may still let the removed system in: {}.", join(unasked)));
  }

  bool name_the_rest() const {
    const Names rest = names_that([](const Job& job) { return !job.refusal.empty(); });
    for (const Job& job : jobs_) {
      if (job.refusal.empty() || !job.survey || options_.goes_back) continue;
      if (const Names peers = peers_only_in(job.survey->current.files, job.next.files); !peers.empty())
        say(fmt::format("{} still lets {} in.", job.name(), join(peers)));
    }
    name_the_unasked();
    if (!rest.empty()) say(fmt::format("Not {}: {}.", options_.is_dry_run ? "ready" : "done", join(rest)));
    return rest.empty();
  }

  const Options& options_;
  const Dialogue& dialogue_;
  Names members_;
  std::vector<Job> jobs_;
};

}  // namespace

bool push_to(const std::vector<Target>& fleet, const Options& options, const Dialogue& dialogue) {
  return Pusher{fleet, options, dialogue}.run();
}

}  // namespace lutra::push
