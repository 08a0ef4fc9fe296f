#pragma once

#include <string>
#include <string_view>

namespace lutra::push {

/// Carries out one step of a push on this computer, as root. It blocks the signals of a lost connection or a Ctrl-C, so
/// a switch that has begun is always finished or undone. It never throws, but refuses.
/// @param line a Request. @returns a Reply.
std::string receive(std::string_view line);

}  // namespace lutra::push
