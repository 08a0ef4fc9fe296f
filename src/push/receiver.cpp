#include "push/receiver.hpp"

#include <fstream>
#include <thread>

#include <sys/file.h>
#include <sys/stat.h>

#include "base/text_file.hpp"
#include "base/version.hpp"
#include "platform/arming_lock.hpp"
#include "platform/stop_signals.hpp"
#include "push/armed_peers.hpp"
#include "push/db_snapshots.hpp"
#include "push/folders.hpp"
#include "push/link_changes.hpp"
#include "push/service.hpp"
#include "push/setup_store.hpp"
#include "setup/systemd_files.hpp"
#include "storage/file.hpp"

namespace lutra::push {
namespace {

namespace fs = std::filesystem;
using platform::VesselState;

constexpr const char* armed_refusal = "it is armed; push again when it is ashore and has had an Abort";

// Cards that were copied from one image share their machine-id, and containers their boot.
std::string this_computer() {
  std::string boot;
  std::ifstream{"/proc/sys/kernel/random/boot_id"} >> boot;
  struct stat folder{};
  stat(service_conf_file.parent_path().c_str(), &folder);
  return fmt::format("{}:{}:{}", boot, folder.st_dev, folder.st_ino);
}

uid_t sending_user() {
  const char* text = std::getenv("SUDO_UID");
  return text != nullptr ? static_cast<uid_t>(std::strtoul(text, nullptr, 10)) : getuid();
}

std::string shortage_in(fs::path folder, std::uint64_t needed_bytes) {
  while (!exists(folder)) folder = folder.parent_path();
  const std::uint64_t free_bytes = fs::space(folder).available;
  if (free_bytes >= needed_bytes) return {};
  return fmt::format("its disk is full: {} has {} free, and the push needs {}; fetch and remove old logs",
                     folder.string(), describe_size(free_bytes), describe_size(needed_bytes));
}

class Receiver {
public:
  explicit Receiver(const Request& request) : request_{request} {}

  Reply carry_out() {
    using Step = Request::Step;
    if (request_.step == Step::look) return {.survey = survey()};

    const auto lock = platform::Descriptor::open(service_conf_file.parent_path(), O_RDONLY | O_DIRECTORY);
    if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0) throw Error{"another push is at work there"};
    if (store_.current().config != request_.seen_config)
      throw Error{"its set-up has changed since the changes were shown; push again"};
    if (request_.step == Step::open) open();
    if (request_.step == Step::discard) store_.discard_incoming();
    if (request_.step == Step::check) check();
    if (request_.step == Step::activate) activate();
    if (request_.step == Step::go_back) go_back();
    return reply_;
  }

private:
  template <class Work>
  auto as_service(const Work& work) const {
    const ActingAs service{account_};
    return work();
  }

  Survey survey() const {
    const ServiceState service = service_state();
    Survey found{this_computer(), std::string{version()}, service.is_active, store_.current(), store_.previous()};
    found.db_changes = as_service([&] { return snapshots_.changes(snapshots_.before(found.current.number)); });
    found.obstacle = obstacle(service);
    found.shortage = shortage(found.current);
    found.locked_out = store_.locked_out();
    // A request with no configuration is for going back.
    const std::optional<SetUp> next = request_.wanted.config.empty() ? found.previous : request_.wanted;
    if (next && service.is_active)
      found.armed_peers = armed_among(peers_cut_off(found.current, *next), found.current, service.executable);
    if (!service.starts_at_boot) found.notes.emplace_back("it does not start at boot: sudo systemctl enable lutra");
    if (const auto flags = setup::last_value(read_text_file(service_conf_file), "FLAGS"); flags && !flags->empty())
      found.notes.push_back(fmt::format("FLAGS in {} still applies", service_conf_file.string()));
    const std::string& name = request_.wanted.system;
    if (const fs::path saved = db_ / name / (name + "-saved.ini"); exists(saved))
      found.notes.push_back(fmt::format("the parameters in {} override the fleet's", saved.string()));
    for (const fs::path& other : found.current.number == 0 ? snapshots_.vessel_folders() : std::vector<fs::path>{}) {
      if (other.filename() != name && !exists(db_ / name))
        found.notes.push_back(
            fmt::format("as {} it will not use the plans, users and spool in {}", name, other.string()));
    }
    return found;
  }

  // Every folder counts, since the vessel that runs now may have another name than the one that is pushed.
  std::string obstacle(const ServiceState& service) const {
    const ActingAs acting{account_};
    int running = 0;
    for (const fs::path& folder : snapshots_.vessel_folders()) {
      const VesselState state = platform::vessel_state(folder);
      if (state == VesselState::armed) return armed_refusal;
      if (state == VesselState::unknown) {
        return "it cannot be told whether it is armed, since an earlier release still runs; when it is ashore: "
               "sudo systemctl restart lutra";
      }
      if (state == VesselState::disarmed) ++running;
      const bool may_start = state == VesselState::disarmed || !service.is_active;
      if (may_start && exists(folder / "Armed")) {
        return fmt::format(
            "it was armed when it last stopped, and may arm itself again; when it is ashore, send it an "
            "Abort or remove {}",
            (folder / "Armed").string());
      }
    }
    if (running == 0 && service.is_active)
      return fmt::format("it cannot be told whether it is armed, since its service does not use {}", db_.string());
    if (running > (service.is_wanted ? 1 : 0)) return "a Lutra that was started by hand runs there; stop that first";
    return {};
  }

  std::string shortage(const SetUp& current) const {
    constexpr std::uint64_t spare_bytes = 1 << 20;
    const std::uint64_t db_bytes = spare_bytes + as_service([&] { return snapshots_.bytes_needed(); });
    std::uint64_t file_bytes = 0;
    for (const std::string& path : files_to_send(current.files, request_.wanted.files))
      file_bytes += request_.wanted.files.at(path).bytes;
    file_bytes -= std::min(file_bytes, bytes_under(incoming_folder));
    // The two folders are most often on one disk.
    const std::string for_files = shortage_in(setups_folder, file_bytes + db_bytes);
    return for_files.empty() ? shortage_in(service_data_folder, db_bytes) : for_files;
  }

  void tidy() const {
    const std::vector<int> reversible = store_.tidy();
    as_service([&] { snapshots_.keep_only(reversible); });
  }

  void open() const {
    tidy();
    store_.open_incoming(sending_user());
  }

  void check() {
    SetUp wanted = request_.wanted;
    wanted.number = reply_.number = store_.assemble(wanted);
    const auto problem = storage::attempt([&] { require_sound(store_.find(wanted), request_.accepts_warnings); });
    if (!problem) return;
    tidy();
    throw Error{"{}", *problem};
  }

  // With the service's own executable and rights, so that what passes here can also be read at the start.
  void require_sound(const SetUp& set_up, bool accepts_warnings) {
    const Ended ended = run({.words = {service_state().executable, "check", "--config-file=" + set_up.config,
                                       "--profiles=" + set_up.profiles, "--data", service_data_folder},
                             .account = account_,
                             .is_detached = true});
    if (ended.code == 0) return;
    Names findings = split(ended.output + ended.errors, "\n");
    std::erase_if(findings, [](const std::string& line) { return line.find("note: ") != std::string::npos; });
    if (ended.code != 1) throw Error{"its own `lutra check` fails:\n{}", join(findings, "\n")};
    if (!accepts_warnings)
      throw Error{"its own `lutra check` warns; mend that, or add --accept-warnings:\n{}", join(findings, "\n")};
    reply_.notes = findings;
  }

  // Until the step ends, the vessel cannot be armed, before its restart or after it.
  void bar_arming(const std::string& next_system) {
    if (!exists(service_data_folder)) {
      storage::make_folders(service_data_folder);
      if (chown(service_data_folder.c_str(), account_.user, account_.group) != 0)
        platform::throw_errno("cannot set the owner of " + service_data_folder.string());
      permissions(service_data_folder, fs::perms{0750});
    }
    as_service([&] {
      storage::make_folders(db_ / next_system);
      for (const fs::path& folder : snapshots_.vessel_folders()) {
        if (!bars_.emplace_back(folder).holds()) throw Error{"{}", armed_refusal};
      }
    });
    if (const std::string why = obstacle(service_state()); !why.empty()) throw Error{"{}", why};
  }

  void start_and_watch(const SetUp& set_up) const {
    const double since_s = std::chrono::duration<double>{std::chrono::system_clock::now().time_since_epoch()}.count();
    const auto problem = storage::attempt([&] {
      start_service();
      const std::string process = service_state().process;
      std::this_thread::sleep_for(from_seconds(request_.watch_s));
      const ServiceState later = service_state();
      if (!later.is_active || later.process != process) throw Error{"it ended within {} s", request_.watch_s};
      if (set_up.number > 0 && platform::vessel_state(db_ / set_up.system) == VesselState::stopped)
        throw Error{"it does not run as {}; see FLAGS in {}", set_up.system, service_conf_file.string()};
    });
    if (problem) throw Error{"the service did not come up: {}\n{}", *problem, join(service_journal(since_s), "\n")};
  }

  // `change_db` runs while the vessel is stopped, and gives the snapshot that undoes it.
  void switch_to(const SetUp& next, const std::function<fs::path()>& change_db) {
    bar_arming(next.system);
    const bool was_wanted = service_state().is_wanted;
    std::optional<fs::path> db_before;
    bool is_chosen = false;
    const auto problem = storage::attempt([&] {
      stop_service();
      db_before = as_service(change_db);
      is_chosen = true;
      store_.choose(next);
      start_and_watch(next);
    });
    // Each part of undoing is tried, whatever became of those before it.
    Names failures;
    const auto undo = [&](const std::function<void()>& work) {
      if (const auto failure = storage::attempt(work)) failures.push_back(*failure);
    };
    if (problem) {
      if (is_chosen) undo(stop_service);
      if (is_chosen) undo([&] { store_.undo_choice(); });
      if (db_before) undo([&] { as_service([&] { snapshots_.put_back(*db_before); }); });
    }
    // Leftovers do no harm, and the next push removes them.
    storage::attempt([&] { tidy(); });
    if (!problem) return;
    if (was_wanted) undo(start_service);
    throw Error{"{}\n{}", *problem,
                !failures.empty() ? "UNDOING FAILED TOO, so look at that computer: " + join(failures, "; ")
                : was_wanted      ? "The set-up from before runs again."
                                  : "The set-up from before is in place, and stopped as it was."};
  }

  void activate() {
    const SetUp next = store_.find(request_.wanted);
    // A stopped service is only started, so that the way back stays as it is.
    if (next.config == request_.seen_config && next.profiles == store_.current().profiles) {
      bar_arming(next.system);
      return start_and_watch(next);
    }
    store_.remember_current_in(next.number);
    store_.lock_out(request_.locked_out);
    const std::string old_name = store_.current().system;
    switch_to(next, [&] {
      snapshots_.take(next.number);
      if (!old_name.empty() && old_name != next.system) snapshots_.hand_over(old_name, next.system);
      return snapshots_.before(next.number);
    });
  }

  // A power cut between db/ and the switch leaves the later set-up with the earlier db/, just as it first started.
  void go_back() {
    const std::optional<SetUp> previous = store_.previous();
    if (!previous) throw Error{"it has no earlier set-up"};
    require_sound(*previous, true);
    const fs::path snapshot = snapshots_.before(store_.current().number);
    fs::path undone;
    switch_to(*previous, [&] { return undone = snapshots_.put_back(snapshot); });
    reply_.notes.push_back(fmt::format("what was replaced in db/ is kept in {}", undone.string()));
  }

  const Request& request_;
  Account account_ = service_account();
  fs::path db_ = service_data_folder / "db";
  SetUpStore store_{setups_folder, service_conf_file, account_.group};
  DbSnapshots snapshots_{db_};
  std::vector<platform::ArmingBar> bars_;
  Reply reply_;
};

}  // namespace

std::string receive(std::string_view line) {
  const platform::StopSignals blocked;
  umask(022);
  Reply reply;
  const auto problem = storage::attempt([&] {
    const Request request = read_request(line);
    if (geteuid() != 0) throw Error{"`lutra fleet receive` must be run by root"};
    if (!exists(service_conf_file)) {
      throw Error{"it has no {}; install the package lutra, or use `lutra fleet export` to run without its service",
                  service_conf_file.string()};
    }
    fs::current_path("/");
    reply = Receiver{request}.carry_out();
  });
  return to_line(problem ? Reply{.refusal = *problem} : reply);
}

}  // namespace lutra::push
