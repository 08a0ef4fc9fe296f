#pragma once

#include <optional>

#include "imc/frame.hpp"
#include "imc/schema.hpp"

/// @file
/// How a log stores lists of Lutra's own messages, so that Neptus can read them.
///
/// Neptus's codec, IMCJava, learns a log's messages from its IMC.xml. But it makes each item of a list from a class
/// that was compiled into it, and reads no field of an item that has none, so it misreads all that follows. A single
/// nested message does not have this fault. So in a log, each such item lies inside an AcousticMessage: the one
/// standard message that holds a message and nothing else. That adds the wrapper's id, two bytes, before the item.

namespace lutra::logs {

/// The packets as a log stores them. One that cannot be read, or that would grow too long, stays as it is.
Bytes with_wrappers(ByteView packets);

/// The packet as it was sent, or nothing if it holds no wrapper.
std::optional<Bytes> without_wrappers(const imc::Frame& frame, const imc::Schema& schema);

}  // namespace lutra::logs
