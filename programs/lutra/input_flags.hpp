#pragma once

#include <functional>

#include "commands.hpp"
#include "tracking/records.hpp"

/// @file What `lutra track` and `lutra detections` share: how they read, show progress and write.

namespace lutra::cli {

/// Empty if the flags name none. @throws InputError
study::TagSheet read_tag_sheet(const InputFlags& flags);

/// @param sheet must outlive the request.
/// @param outputs the files that the command will write; empty names are left out.
/// @throws InputError also if an output is a log or a folder.
tracking::InputRequest to_request(const InputFlags& flags, const study::TagSheet& sheet, const Names& outputs);

/// Shows on standard error how far the work is, once it has lasted two seconds. A terminal gets one line, which
/// end_progress() wipes.
void show_progress(std::string_view work, double share);
void end_progress();

void print_warnings(const Names& warnings);

/// Writes what `contents` gives to a file, whole or not at all, or to standard output if the path is empty.
void write_output(const std::string& path,
                  const std::function<void(const std::function<void(std::string_view)>&)>& contents);

}  // namespace lutra::cli
