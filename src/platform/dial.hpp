#pragma once

// Only for this folder's sources: Asio is slow to compile.

#include "platform/io_thread.hpp"

// This comes second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/asio/ip/tcp.hpp>

namespace lutra::platform {

/// Looks a host up and connects, for at most ten seconds. `done` runs on the I/O thread, with the reason if it failed.
void dial(IoThread& io, const std::string& host, int port,
          const std::function<void(asio::ip::tcp::socket, const std::string& problem)>& done);

/// Sends without delay, and finds a peer that vanished without a word within half a minute.
void keep_alive(asio::ip::tcp::socket& socket);

}  // namespace lutra::platform
