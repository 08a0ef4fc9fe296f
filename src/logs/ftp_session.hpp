#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "base/endpoint.hpp"
#include "storage/file.hpp"

namespace lutra::logs {

/// What goes over an FTP data connection: a listing, or a file as long as it was when asked for.
class FtpDownload {
public:
  explicit FtpDownload(std::string_view listing) : listing_{to_bytes(listing)} {}
  FtpDownload(const std::filesystem::path& path, std::uint64_t offset);

  /// Empty at the end. @throws Error
  Bytes next_piece();

private:
  Bytes listing_;
  std::optional<storage::File> file_;
  std::uint64_t offset_ = 0;
  std::uint64_t end_ = 0;
};

/// One client's anonymous FTP conversation about the log folder. Nothing outside that folder can be named, by ".."
/// or by a symbolic link, and nothing can be uploaded.
class FtpSession {
public:
  /// What the connection should do about a command.
  struct Answer {
    std::string reply;  ///< With its line end. Empty where `listens` is set, since only the connection knows the port.
    enum class Listen { no, passive, extended } listens = Listen::no;
    std::optional<Endpoint> calls;  ///< From PORT.
    std::shared_ptr<FtpDownload> download;
    bool closes = false;
  };

  struct Conditions {
    double time_s = 0;
    std::string open_log;  ///< It cannot be deleted.
    bool allows_deleting = true;
  };

  FtpSession(std::filesystem::path root, Address client) : root_{std::move(root)}, client_{client} {}

  /// Reads the disk, and never throws for what a client sends.
  Answer handle(std::string_view line, const Conditions& conditions);

  static std::string passive_reply(Answer::Listen kind, Endpoint listening);

private:
  Answer dispatch(const std::string& verb, std::string_view argument, const Conditions& conditions);
  std::filesystem::path virtual_path(std::string_view argument) const;
  std::filesystem::path real_path(std::string_view argument) const;
  std::filesystem::path real_file(std::string_view argument) const;
  Answer list(const std::string& verb, std::string_view argument, double time_s) const;
  Answer retrieve(std::string_view argument);
  Answer remove(std::string_view argument, const Conditions& conditions) const;
  Answer call_back(std::string_view argument) const;

  std::filesystem::path root_;
  Address client_;
  std::filesystem::path folder_ = "/";
  std::uint64_t restart_at_ = 0;
};

}  // namespace lutra::logs
