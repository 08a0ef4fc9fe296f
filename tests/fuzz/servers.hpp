#pragma once

#include <vector>

#include "imc/message.hpp"

/// @file The parsers that only a whole server reaches. Each call meets a new one.

namespace lutra::test {

/// Each line is a request by an operator: "GET TARGET", "POST TARGET BODY", "SOCKET BODY", or a header for later ones.
void ask_servers(ByteView bytes);
std::vector<Bytes> requests();

/// As a boat's message to the station, whose answers must still be JSON.
void show_on_page(const imc::Any& body);

void receive_on_link(ByteView frame);

}  // namespace lutra::test
