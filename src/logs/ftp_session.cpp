#include "logs/ftp_session.hpp"

#include <algorithm>
#include <charconv>

#include <sys/stat.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/time.hpp"

namespace lutra::logs {
namespace {

namespace fs = std::filesystem;
using Answer = FtpSession::Answer;

constexpr std::size_t max_listed = 100'000;

Answer say(int code, std::string_view text) { return {fmt::format("{} {}\r\n", code, one_line(text))}; }

bool is_within(const fs::path& path, const fs::path& folder) {
  return std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first == folder.end();
}

struct Entry {
  std::string name;
  bool is_folder;
  std::uint64_t size;
  double time_s;
};

// Only folders and ordinary files are shown: not links, devices or pipes.
std::optional<Entry> examine(const fs::path& path) {
  struct stat status{};
  if (::lstat(path.c_str(), &status) != 0 || !(S_ISDIR(status.st_mode) || S_ISREG(status.st_mode))) return std::nullopt;
  return Entry{one_line(path.filename().string()), S_ISDIR(status.st_mode), static_cast<std::uint64_t>(status.st_size),
               static_cast<double>(status.st_mtime)};
}

std::string listing_line(const std::string& verb, const Entry& entry, double now_s) {
  if (verb == "nlst") return entry.name + "\r\n";
  if (verb == "mlsd") {
    return fmt::format("type={};size={};modify={}; {}\r\n", entry.is_folder ? "dir" : "file", entry.size,
                       format_utc(entry.time_s, "%Y%m%d%H%M%S"), entry.name);
  }
  constexpr double half_year_s = 180 * 86400;
  const bool is_recent = entry.time_s <= now_s + 60 && now_s - entry.time_s < half_year_s;
  return fmt::format("{} 1 ftp ftp {:>12} {} {}\r\n", entry.is_folder ? "drwxr-xr-x" : "-rw-r--r--", entry.size,
                     format_utc(entry.time_s, is_recent ? "%b %d %H:%M" : "%b %d  %Y"), entry.name);
}

}  // namespace

FtpDownload::FtpDownload(const fs::path& path, std::uint64_t offset)
    : file_{std::in_place, path, storage::File::Mode::read}, offset_{offset}, end_{file_->size()} {}

Bytes FtpDownload::next_piece() {
  if (!file_) return std::exchange(listing_, {});
  constexpr std::uint64_t piece_bytes = 1 << 17;
  Bytes piece = file_->read_at(offset_, std::min(piece_bytes, end_ - std::min(offset_, end_)));
  offset_ += piece.size();
  return piece;
}

Answer FtpSession::handle(std::string_view line, const Conditions& conditions) {
  const std::size_t space = std::min(line.find(' '), line.size());
  if (line.find('\0') != std::string_view::npos) return say(501, "A command cannot hold a zero byte.");
  try {
    return dispatch(to_lower(line.substr(0, space)), trim(line.substr(space)), conditions);
  } catch (const InputError& error) {
    return say(550, error.what());
  } catch (const std::exception&) {
    // The error's own text is not sent, since it would reveal the folder's real path.
    return say(550, "The disk refused that.");
  }
}

Answer FtpSession::dispatch(const std::string& verb, std::string_view argument, const Conditions& conditions) {
  if (verb == "user") return say(331, "Any password will do.");
  if (verb == "pass") return say(230, "Welcome.");
  if (verb == "syst") return say(215, "UNIX Type: L8");
  if (verb == "feat")
    return {"211-Features:\r\n EPSV\r\n MDTM\r\n MLSD\r\n REST STREAM\r\n SIZE\r\n UTF8\r\n211 End.\r\n"};
  if (verb == "noop" || verb == "type" || verb == "opts") return say(200, "OK; files always go as they are.");
  if (verb == "mode" || verb == "stru")
    return to_lower(argument) == (verb == "mode" ? "s" : "f") ? say(200, "OK.") : say(504, "Only plain streams.");
  if (verb == "quit") return {.reply = say(221, "Goodbye.").reply, .closes = true};
  if (verb == "pwd") return say(257, fmt::format("\"{}\"", folder_.string()));
  if (verb == "pasv" || verb == "epsv")
    return {.listens = verb == "pasv" ? Answer::Listen::passive : Answer::Listen::extended};
  if (verb == "port") return call_back(argument);
  if (verb == "list" || verb == "nlst" || verb == "mlsd") return list(verb, argument, conditions.time_s);
  if (verb == "retr") return retrieve(argument);
  if (verb == "dele" || verb == "rmd") return remove(argument, conditions);
  if (verb == "size") return say(213, std::to_string(fs::file_size(real_file(argument))));
  if (verb == "mdtm") return say(213, format_utc(examine(real_file(argument)).value().time_s, "%Y%m%d%H%M%S"));
  if (verb == "abor") return say(226, "Nothing is being sent.");
  if (verb == "cwd" || verb == "cdup") {
    if (verb == "cdup") argument = "..";
    if (!fs::is_directory(real_path(argument))) return say(550, "That is not a folder.");
    folder_ = virtual_path(argument);
    return say(250, "OK.");
  }
  if (verb == "rest") {
    const auto [end, error] = std::from_chars(argument.data(), argument.data() + argument.size(), restart_at_);
    return error == std::errc{} && end == argument.data() + argument.size() ? say(350, "OK.")
                                                                            : say(501, "That is not a byte offset.");
  }
  return say(502, "This server only lists, sends and deletes logs.");
}

fs::path FtpSession::virtual_path(std::string_view argument) const {
  // A ".." at the root stays at the root.
  const fs::path path = "/" / (folder_ / argument).lexically_normal().relative_path();
  return path.has_filename() ? path : path.parent_path();
}

fs::path FtpSession::real_path(std::string_view argument) const {
  storage::make_folders(root_);
  std::error_code error;
  fs::path path = fs::canonical(root_ / virtual_path(argument).relative_path(), error);
  if (error || !is_within(path, fs::canonical(root_))) throw InputError{"There is no such file or folder."};
  return path;
}

fs::path FtpSession::real_file(std::string_view argument) const {
  fs::path path = real_path(argument);
  if (!fs::is_regular_file(path)) throw InputError{"That is not a file."};
  return path;
}

Answer FtpSession::list(const std::string& verb, std::string_view argument, double time_s) const {
  // Clients may send options of ls, such as -la, which are skipped.
  while (argument.starts_with('-')) argument = trim(argument.substr(std::min(argument.find(' '), argument.size())));
  const fs::path path = real_path(argument);
  std::vector<fs::path> paths;
  if (!fs::is_directory(path)) {
    paths.push_back(path);
  } else {
    for (auto entry = fs::directory_iterator{path}; entry != fs::directory_iterator{} && paths.size() < max_listed;
         ++entry)
      paths.push_back(*entry);
  }
  std::ranges::sort(paths);
  std::string listing;
  for (const fs::path& item : paths) {
    if (const auto entry = examine(item)) listing += listing_line(verb, *entry, time_s);
  }
  return {.reply = say(150, "Here comes the listing.").reply, .download = std::make_shared<FtpDownload>(listing)};
}

Answer FtpSession::retrieve(std::string_view argument) {
  const std::uint64_t offset = std::exchange(restart_at_, 0);
  const fs::path path = real_file(argument);
  if (offset > fs::file_size(path)) return say(554, "The offset is past the end of the file.");
  return {.reply = say(150, "Here comes the file.").reply, .download = std::make_shared<FtpDownload>(path, offset)};
}

Answer FtpSession::remove(std::string_view argument, const Conditions& conditions) const {
  if (!conditions.allows_deleting) return say(550, "Deleting is switched off.");
  // Neptus also sends DELE for an empty folder.
  const fs::path path = real_path(argument);
  const fs::path root = fs::canonical(root_);
  const fs::path open_log = root / conditions.open_log;
  if (path == root) return say(550, "The log folder itself stays.");
  if (!conditions.open_log.empty() && (is_within(path, open_log) || is_within(open_log, path)))
    return say(550, "That log is being written.");
  if (fs::is_directory(path) && !fs::is_empty(path)) return say(550, "The folder is not empty.");
  fs::remove(path);
  return say(250, "Deleted.");
}

Answer FtpSession::call_back(std::string_view argument) const {
  const Names parts = split(argument);
  const auto byte = [&](std::size_t index) {
    return static_cast<int>(std::clamp(to_number(parts[index]).value_or(0), 0.0, 255.0));
  };
  if (parts.size() != 6) return say(501, "PORT takes six numbers.");
  const auto port = static_cast<std::uint16_t>(256 * byte(4) + byte(5));
  // Otherwise a client could have the vessel send to a third party.
  if (Address::parse(join(std::span{parts}.first(4), ".")) != client_ || port < 1024)
    return say(504, "Only to your own address, on a port from 1024.");
  return {.reply = say(200, "OK.").reply, .calls = Endpoint{client_, port}};
}

std::string FtpSession::passive_reply(Answer::Listen kind, Endpoint listening) {
  if (kind == Answer::Listen::extended)
    return say(229, fmt::format("Entering Extended Passive Mode (|||{}|)", listening.port)).reply;
  return say(227, fmt::format("Entering Passive Mode ({},{},{})", join(split(listening.address.text(), "."), ","),
                              listening.port / 256, listening.port % 256))
      .reply;
}

}  // namespace lutra::logs
