#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "runtime/parameter_set.hpp"

namespace lutra {

/// Gives the errors that the task of a section finds in a configuration.
using ConfigJudge = std::function<std::vector<Finding>(const Config&, const std::string& section)>;

/// Adds what that file holds, if it exists. Lines that are damaged, and values that `judge` refuses, are left out,
/// each with a warning among the configuration's findings. The file is left as it is.
/// @throws NewerFormat, and Error if it cannot be read at all.
void read_saved_parameters(Config& config, const std::filesystem::path& file, const ConfigJudge& judge);

/// Whether read_saved_parameters() has left something of that file out of `config`.
bool has_damaged_parameters(const Config& config, const std::filesystem::path& file);

/// Sets such a file aside, and saves the rest of it anew. Returns a sentence for the log book. @throws Error
std::string set_damaged_parameters_aside(const Config& config, const std::filesystem::path& file);

/// Merges values into one section of the file of saved parameters, durably. Any thread may call it.
/// @returns a sentence for the log book if the file was damaged, and has been set aside. @throws Error
std::string save_parameters(const std::filesystem::path& file, const std::string& section,
                            const ParameterValues& values);

}  // namespace lutra
