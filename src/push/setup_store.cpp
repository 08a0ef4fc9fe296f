#include "push/setup_store.hpp"

#include <algorithm>

#include <sys/stat.h>

#include "base/format_mark.hpp"
#include "base/text_file.hpp"
#include "platform/descriptor.hpp"
#include "push/folders.hpp"
#include "push/service.hpp"
#include "setup/systemd_files.hpp"
#include "storage/file.hpp"

namespace lutra::push {
namespace {

namespace fs = std::filesystem;

constexpr Format time_format{"time of a push", 1};
constexpr Format locked_out_format{"locked-out keys", 1};

void give(const fs::path& path, uid_t user, gid_t group, unsigned mode) {
  if (lchown(path.c_str(), user, group) != 0) platform::throw_errno("cannot set the owner of " + path.string());
  permissions(path, fs::perms{mode});
}

}  // namespace

SetUp SetUpStore::chosen_in(const fs::path& conf) const {
  const std::string text = read_text_file(conf);
  SetUp set_up{.config = setup::last_value(text, "CONFIG").value_or(""),
               .profiles = setup::last_value(text, "PROFILES").value_or("")};
  const fs::path within = fs::path{set_up.config}.lexically_relative(folder_);
  if (stays_inside(within) && std::distance(within.begin(), within.end()) >= 3) {
    set_up.number = number_of(*within.begin());
    if (set_up.number > 0) set_up.system = *std::next(within.begin());
  }
  return set_up;
}

SetUp SetUpStore::with_files(SetUp set_up) const {
  if (set_up.number == 0 || !is_directory(folder_of(set_up))) return set_up;
  set_up.files = list_files(folder_of(set_up));
  set_up.pushed_at = join(time_format.read_lines(time_file(set_up)));
  return set_up;
}

fs::path SetUpStore::folder_of(const SetUp& set_up) const {
  return folder_ / std::to_string(set_up.number) / set_up.system;
}

fs::path SetUpStore::conf_before(int number) const { return folder_ / std::to_string(number) / ".service.conf"; }

SetUp SetUpStore::current() const { return with_files(chosen_in(service_conf_)); }

std::optional<SetUp> SetUpStore::previous() const {
  const fs::path conf = conf_before(chosen_in(service_conf_).number);
  return exists(conf) ? std::optional{with_files(chosen_in(conf))} : std::nullopt;
}

void SetUpStore::open_incoming(uid_t sender) const {
  // Another user's leftovers could not be written to.
  if (struct stat found{}; lstat(incoming().c_str(), &found) == 0 && found.st_uid != sender) discard_incoming();
  storage::make_folders(incoming());
  permissions(folder_, fs::perms{0755});
  give(incoming(), sender, getegid(), 0700);
}

void SetUpStore::discard_incoming() const { remove_all(incoming()); }

void SetUpStore::fill(const SetUp& wanted) const {
  // A chart is shared with the set-up before. Smaller files are copied, so that an edit by hand changes only one.
  constexpr std::uint64_t least_shared_bytes = 1 << 20;
  const SetUp present = current();
  const Names sent = files_to_send(present.files, wanted.files);
  const fs::path folder = folder_of(wanted);
  storage::make_folders(folder);
  give(folder.parent_path(), geteuid(), readers_, 0750);
  for (const auto& [path, file] : wanted.files) {
    const fs::path to = folder / path;
    create_directories(to.parent_path());
    if (contains(sent, path)) {
      const fs::path from = canonical(folder_) / incoming().filename() / path;
      if (!is_regular_file(from) || canonical(from) != from) throw Error{"{} did not arrive", path};
      rename(from, to);
    } else if (file.bytes >= least_shared_bytes) {
      create_hard_link(folder_of(present) / path, to);
    } else {
      copy_file(folder_of(present) / path, to);
    }
  }
  storage::replace_file(time_file(wanted), as_bytes(fmt::format("{}\n{}\n", time_format.mark(), wanted.pushed_at)));
  for (const auto& entry : fs::recursive_directory_iterator{folder.parent_path()}) {
    if (entry.is_symlink()) throw Error{"{} is a link", entry.path().string()};
    give(entry, geteuid(), readers_, entry.is_directory() ? 0750 : 0640);
  }
  sync_all(folder.parent_path());
}

int SetUpStore::assemble(const SetUp& wanted) const {
  SetUp made = wanted;
  made.number = std::max(next_number_in(folder_), chosen_in(service_conf_).number + 1);
  // From here on the sender can no longer change what root moves.
  if (exists(incoming())) give(incoming(), geteuid(), getegid(), 0700);
  const auto problem = storage::attempt([&] {
    fill(made);
    find(made);
  });
  discard_incoming();
  if (!problem) return made.number;
  remove_all(folder_of(made).parent_path());
  throw Error{"{}", *problem};
}

SetUp SetUpStore::find(const SetUp& wanted) const {
  SetUp found = with_files({wanted.number, wanted.system, folder_of(wanted) / wanted.config, wanted.profiles});
  const Names wrong = files_to_send(found.files, wanted.files);
  if (!wrong.empty()) throw Error{"{} is not as it was sent; push again", wrong.front()};
  if (found.files.empty() || found.files != wanted.files) throw Error{"another push came between; push again"};
  return found;
}

void SetUpStore::remember_current_in(int number) const {
  storage::replace_file(conf_before(number), as_bytes(read_file(service_conf_)), storage::Readers::owner);
}

Names SetUpStore::locked_out() const { return locked_out_format.read_lines(locked_out_file()); }

void SetUpStore::lock_out(const Names& digests) const {
  if (digests.empty()) return;
  Names lines = locked_out();
  std::ranges::copy_if(digests, std::back_inserter(lines), [&](const auto& each) { return !contains(lines, each); });
  storage::replace_file(locked_out_file(),
                        as_bytes(fmt::format("{}\n{}\n", locked_out_format.mark(), join(lines, "\n"))));
}

void SetUpStore::choose(const SetUp& set_up) const {
  const bool is_public = (status(service_conf_).permissions() & fs::perms::others_read) != fs::perms::none;
  remove(undo_file());
  create_hard_link(service_conf_, undo_file());
  storage::replace_file(service_conf_,
                        as_bytes(with_choice(read_text_file(service_conf_), set_up.config, set_up.profiles)),
                        is_public ? storage::Readers::all : storage::Readers::owner);
}

void SetUpStore::undo_choice() const {
  if (!exists(undo_file())) return;
  rename(undo_file(), service_conf_);
  storage::sync_folder(service_conf_.parent_path());
}

std::vector<int> SetUpStore::tidy() const {
  remove(undo_file());
  std::vector<int> kept;
  std::vector<int> reversible;
  for (int number = chosen_in(service_conf_).number; number > 0; number = chosen_in(conf_before(number)).number) {
    kept.push_back(number);
    if (reversible.size() == steps_back) remove(conf_before(number));
    if (!exists(conf_before(number))) break;
    reversible.push_back(number);
  }
  for (const fs::path& entry : entries_of(folder_)) {
    if (number_of(entry) > 0 && std::ranges::count(kept, number_of(entry)) == 0) remove_all(entry);
  }
  return reversible;
}

}  // namespace lutra::push
