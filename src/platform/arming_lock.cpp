#include "platform/arming_lock.hpp"

#include <sys/file.h>

namespace lutra::platform {
namespace {

// A vessel shares the first for as long as it runs, and the second while it is armed. A bar has the second alone.
enum class LockedByte : off_t { running, arming };

struct flock lock_on(LockedByte byte, short type) {
  struct flock lock{};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = static_cast<off_t>(byte);
  lock.l_len = 1;
  return lock;
}

bool set_lock(const Descriptor& file, LockedByte byte, short type) {
  auto lock = lock_on(byte, type);
  return fcntl(file.get(), F_OFD_SETLK, &lock) == 0;
}

bool is_shared(const Descriptor& file, LockedByte byte) {
  auto lock = lock_on(byte, F_WRLCK);
  return fcntl(file.get(), F_OFD_GETLK, &lock) == 0 && lock.l_type == F_RDLCK;
}

int open_lock_file(const std::filesystem::path& db_folder, int flags) {
  return open((db_folder / arming_lock_name).c_str(), flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0640);
}

}  // namespace

void ArmingLock::open_in(const std::filesystem::path& db_folder) {
  std::error_code ignored;
  std::filesystem::create_directories(db_folder, ignored);
  const int number = open_lock_file(db_folder, O_RDONLY | O_CREAT);
  if (number >= 0 && !set_lock(file_.emplace(number, ""), LockedByte::running, F_RDLCK)) file_.reset();
}

bool ArmingLock::take() {
  is_taken_ = is_taken_ || !file_ || set_lock(*file_, LockedByte::arming, F_RDLCK);
  return is_taken_;
}

void ArmingLock::release() {
  if (std::exchange(is_taken_, false) && file_) set_lock(*file_, LockedByte::arming, F_UNLCK);
}

VesselState vessel_state(const std::filesystem::path& db_folder) {
  if (const int number = open_lock_file(db_folder, O_RDONLY); number >= 0) {
    const Descriptor file{number, ""};
    if (is_shared(file, LockedByte::arming)) return VesselState::armed;
    if (is_shared(file, LockedByte::running)) return VesselState::disarmed;
  }
  // Every release holds a FolderLock.
  const Descriptor folder = Descriptor::open(db_folder, O_RDONLY | O_DIRECTORY);
  return flock(folder.get(), LOCK_SH | LOCK_NB) == 0 ? VesselState::stopped : VesselState::unknown;
}

ArmingBar::ArmingBar(const std::filesystem::path& db_folder)
    : file_{open_lock_file(db_folder, O_RDWR | O_CREAT), "cannot open " + (db_folder / arming_lock_name).string()},
      holds_{set_lock(file_, LockedByte::arming, F_WRLCK)} {}

}  // namespace lutra::platform
