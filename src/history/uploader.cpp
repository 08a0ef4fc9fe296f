#include "history/uploader.hpp"

#include <algorithm>
#include <cstdlib>
#include <iomanip>
#include <sstream>

#include "base/error.hpp"
#include "base/url.hpp"
#include "storage/digest.hpp"

namespace lutra::history {

Uploader::Uploader(Destination destination, std::string lines) : destination_{std::move(destination)} {
  while (destination_.url.ends_with('/')) destination_.url.pop_back();
  if (!lines.empty()) pieces_.push_back(std::move(lines));
}

Uploader::Post Uploader::next() const {
  const auto& [url, database, organisation, token] = destination_;
  Post post{fmt::format("{}/write?db={}&precision=ns", url, url_encoded(database)),
            {{"content-type", "text/plain; charset=utf-8"}},
            pieces_.back()};
  if (!organisation.empty())
    post.url = fmt::format("{}/api/v2/write?org={}&bucket={}&precision=ns", url, url_encoded(organisation),
                           url_encoded(database));
  if (!token.empty()) {
    const bool is_password = organisation.empty() && token.find(':') != std::string::npos;
    post.headers["authorization"] = is_password ? "Basic " + storage::to_base64(as_bytes(token)) : "Token " + token;
  }
  if (creation_ != Creation::due) return post;
  std::ostringstream query;
  query << "CREATE DATABASE " << std::quoted(database);
  return {fmt::format("{}/query?q={}", url, url_encoded(query.str())), post.headers, ""};
}

std::string Uploader::hear(int status, const std::string& body) {
  const std::string cause = printable(trim(body).substr(0, 300));
  if (creation_ == Creation::due) {
    creation_ = Creation::tried;
    return {};
  }
  if (status == 404 && destination_.organisation.empty() && creation_ == Creation::not_tried &&
      body.find("database not found") != std::string::npos) {
    creation_ = Creation::due;
    return {};
  }
  // Only the database's own answer settles the points. A proxy's 400 or a web page's 200 means: try again later.
  const bool is_about_points = status == 413 || ((status == 400 || status == 422) && cause.starts_with('{'));
  if (status != 204 && !is_about_points) {
    creation_ = Creation::not_tried;
    return status == 0 ? cause : fmt::format("HTTP {}: {}", status, cause);
  }
  const std::string piece = std::move(pieces_.back());
  pieces_.pop_back();
  if (status == 204) return {};

  // After a "partial write" the good lines are already stored, so the piece need not be halved.
  const std::size_t count_at =
      body.find("partial write") != std::string::npos ? body.rfind("dropped=") : std::string::npos;
  const std::uint64_t dropped = count_at != std::string::npos ? std::strtoull(&body[count_at + 8], nullptr, 10) : 0;
  const bool is_mixed = body.find("unable to parse") != std::string::npos;
  if (std::ranges::count(piece, '\n') <= 1 || (dropped > 0 && !is_mixed)) {
    refused_ += std::max<std::uint64_t>(dropped, 1);
    last_refusal_ = cause;
    return {};
  }
  const std::size_t before_middle = piece.rfind('\n', piece.size() / 2);
  const std::size_t cut =
      (before_middle != std::string::npos && before_middle + 1 < piece.size() ? before_middle : piece.find('\n')) + 1;
  pieces_.push_back(piece.substr(cut));
  pieces_.push_back(piece.substr(0, cut));
  return {};
}

}  // namespace lutra::history
