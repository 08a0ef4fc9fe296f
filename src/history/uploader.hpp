#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace lutra::history {

/// Where points go. With an organisation it speaks the API of InfluxDB 2, and else that of 1.
struct Destination {
  std::string url;
  std::string database;  ///< Or bucket.
  std::string organisation;
  std::string token;  ///< For version 1: USER:PASSWORD.
};

/// Gets one batch of lines into the database. A refused batch is halved repeatedly, so that only bad lines are lost.
class Uploader {
public:
  struct Post {
    std::string url;
    std::map<std::string, std::string> headers;
    std::string body;
  };

  Uploader(Destination destination, std::string lines);

  bool is_done() const { return pieces_.empty(); }

  /// What to send next, until it is done.
  Post next() const;

  /// @param status 0 if no answer came. Returns what is wrong if the same must be tried again later, or else nothing.
  std::string hear(int status, const std::string& body);

  std::uint64_t refused() const { return refused_; }
  const std::string& last_refusal() const { return last_refusal_; }

private:
  enum class Creation { not_tried, due, tried };

  Destination destination_;
  std::vector<std::string> pieces_;  // A stack: the last piece is sent first.
  Creation creation_ = Creation::not_tried;
  std::uint64_t refused_ = 0;
  std::string last_refusal_;
};

}  // namespace lutra::history
