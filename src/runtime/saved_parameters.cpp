#include "runtime/saved_parameters.hpp"

#include <algorithm>
#include <mutex>

#include "base/text_file.hpp"
#include "config/ini_reader.hpp"
#include "runtime/registry.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

namespace fs = std::filesystem;

constexpr Format format{"saved parameters", 1};

// A file that Lutra writes says at its top that it has an end mark, so that a cut-off file can be recognised. A
// hand-written file needs neither.
constexpr std::string_view promise = "It ends with a line that says so.";
constexpr std::string_view last_line = "# The end.";

// Real files have tens of lines. This bounds the work on one that is all noise.
constexpr std::size_t max_lines = 10'000;

std::string preamble() {
  return fmt::format("{}. It is read after the configuration.\n# {}\n", format.mark(), promise);
}

bool is_heading(std::string_view line) { return trim(line).starts_with('['); }

bool has_key(std::string_view line) { return line.substr(0, line.find_first_of("#;|")).find('=') != line.npos; }

// The file's lines. Damaged ones are blanked and not removed, so that the others keep their line numbers.
class SavedFile {
public:
  /// @param base what its references may name.
  SavedFile(fs::path file, const Config& base) : file_{std::move(file)}, base_{base} {
    const auto raw = storage::read_stored_bytes(file_, usual_max_file_bytes);
    if (!raw) return;
    std::string text;
    if (storage::attempt([&] { text = decode_text(*raw); })) text = *raw;
    try {
      format.check_mark(file_, text);
    } catch (const NewerFormat&) {
      throw;
    } catch (const InputError&) {
      note(0, "its format has no number");
    }
    for (std::size_t start = 0; start <= text.size() && lines_.size() < max_lines; start += lines_.back().size() + 1)
      lines_.push_back(text.substr(start, text.find('\n', start) - start));
    if (lines_.size() == max_lines) note(0, fmt::format("all after line {}", max_lines));
    if (is_cut_off(text)) leave_out_the_end();
    if (!std::ranges::all_of(lines_, storage::is_sound_text) || !parses(join(lines_, "\n"))) leave_out_unreadable();
  }

  const std::vector<Finding>& damage() const { return damage_; }

  Config laid_over(Config config) const {
    read_ini_text(config, join(lines_, "\n"), file_);
    return config;
  }

  // The settings that it gives, with references resolved.
  Config own_values() const {
    const Config all = laid_over(base_);
    Config own;
    for (const Section& section : all.sections()) {
      for (const Setting& setting : section.settings) {
        if (setting.place.file == file_.string()) own.section(section.name)[setting.key] = setting;
      }
    }
    return own;
  }

  // Blanks the assignment that starts on that line, counted from 1.
  void leave_out(int line, std::string_view why) {
    note(line, why);
    if (line < 1 || std::cmp_greater(line, lines_.size())) return;
    const auto first = lines_.begin() + line - 1;
    std::fill(first, end_of_entry(first), "");
  }

private:
  static bool is_cut_off(std::string_view text) {
    return preamble().starts_with(text) || (text.find(promise) != text.npos && text.find(last_line) == text.npos);
  }

  // An entry is a heading or an assignment, with the lines that continue it.
  Names::iterator end_of_entry(Names::iterator first) {
    return std::find_if(first + 1, lines_.end(), [](const auto& line) { return is_heading(line) || has_key(line); });
  }

  bool parses(const std::string& text) const {
    Config scratch = base_;
    return !storage::attempt([&] { read_ini_text(scratch, text, file_); });
  }

  // The last value may be only the start of what was saved: 2 for 25.
  void leave_out_the_end() {
    const auto last = std::find_if(lines_.rbegin(), lines_.rend(),
                                   [](const auto& line) { return is_heading(line) || has_key(line); });
    const int line = static_cast<int>(lines_.rend() - last);
    leave_out(line, "the file is cut off");
    if (line > 0) lines_.resize(line);
  }

  // The damage may hide a heading, so the keys after it could belong to another section. They are left out too.
  void leave_out_unreadable() {
    std::string heading;
    bool is_lost = false;
    for (auto first = lines_.begin(); first != lines_.end();) {
      const auto end = is_heading(*first) ? first + 1 : end_of_entry(first);
      const std::string entry = join(std::span{first, end}, "\n");
      if (is_heading(entry)) {
        heading = entry;
        is_lost = false;
      }
      if (!is_lost &&
          (!std::all_of(first, end, storage::is_sound_text) || !parses(fmt::format("{}\n{}", heading, entry)))) {
        is_lost = true;
        note(static_cast<int>(first - lines_.begin()) + 1, "it cannot be read from here to the next section");
      }
      if (is_lost) std::fill(first, end, "");
      first = end;
    }
    if (parses(join(lines_, "\n"))) return;
    lines_.clear();
    note(0, "none of it can be read");
  }

  void note(int line, std::string_view why) {
    constexpr std::size_t most_notes = 100;
    if (damage_.size() < most_notes)
      damage_.push_back({Finding::Severity::warning,
                         {file_.string(), line},
                         fmt::format("damaged, and left out: {}", why),
                         std::string{why}});
  }

  fs::path file_;
  const Config& base_;
  Names lines_;
  std::vector<Finding> damage_;
};

void leave_out_refused(SavedFile& saved, const fs::path& file, const Config& base, const ConfigJudge& judge) {
  const Config own = saved.own_values();
  for (const Section& section : own.sections()) {
    // Only a task can refuse a value, and each trial reads the whole file again, so other sections are skipped.
    if (section.name != "General" && find_task_kind(section.name.substr(0, section.name.find('/'))) == nullptr)
      continue;
    const auto new_errors = [&] {
      std::vector<Finding> errors = judge(saved.laid_over(base), section.name);
      for (const Finding& old : errors.empty() ? errors : judge(base, section.name))
        std::erase_if(errors, [&](const Finding& error) { return error.describe() == old.describe(); });
      return errors;
    };
    const std::vector<Finding> errors = new_errors();
    for (const Finding& error : errors) {
      const auto is_its = [&](const Setting& setting) { return setting.place.line == error.place.line; };
      if (error.place.file == file.string() && std::ranges::any_of(section.settings, is_its))
        saved.leave_out(error.place.line, error.text);
    }
    // An error that remains concerns several values together, so the whole section is left out.
    const std::vector<Finding> remaining = errors.empty() ? errors : new_errors();
    if (remaining.empty()) continue;
    for (const Setting& setting : section.settings) saved.leave_out(setting.place.line, remaining.front().text);
  }
}

bool is_damage_of(const Finding& finding, const fs::path& file) {
  return finding.place.file == file.string() && !finding.damage.empty();
}

std::mutex& file_mutex() {
  static std::mutex mutex;
  return mutex;
}

void write(const fs::path& file, const Config& values) {
  storage::replace_file(file, as_bytes(fmt::format("{}\n{}\n{}\n", preamble(), values.print(), last_line)));
}

std::string set_aside(const fs::path& file, const SavedFile& saved) {
  const Config values = saved.own_values();
  std::size_t count = 0;
  for (const Section& section : values.sections()) count += section.settings.size();
  const std::string cause = saved.damage().front().damage;
  std::string report = storage::set_aside_and_describe(file, cause, fmt::format("values saved: {}", count));
  if (count > 0) write(file, values);
  return report;
}

}  // namespace

void read_saved_parameters(Config& config, const fs::path& file, const ConfigJudge& judge) {
  if (std::error_code ignored; !fs::exists(file, ignored)) return;
  const Config base = config;
  SavedFile saved{file, base};
  leave_out_refused(saved, file, base, judge);
  config = saved.laid_over(base);
  std::ranges::copy(saved.damage(), std::back_inserter(config.findings));
}

bool has_damaged_parameters(const Config& config, const fs::path& file) {
  return std::ranges::any_of(config.findings, [&](const Finding& finding) { return is_damage_of(finding, file); });
}

std::string set_damaged_parameters_aside(const Config& config, const fs::path& file) {
  const std::scoped_lock lock{file_mutex()};
  SavedFile saved{file, config};
  const Config readable = saved.own_values();
  for (const Section& section : readable.sections()) {
    for (const Setting& setting : section.settings) {
      for (const Finding& finding : config.findings) {
        if (is_damage_of(finding, file) && finding.place.line == setting.place.line)
          saved.leave_out(setting.place.line, finding.damage);
      }
    }
  }
  return saved.damage().empty() ? "" : set_aside(file, saved);
}

std::string save_parameters(const fs::path& file, const std::string& section, const ParameterValues& values) {
  const std::scoped_lock lock{file_mutex()};
  const Config nothing;
  const SavedFile saved{file, nothing};
  std::string report = saved.damage().empty() ? "" : set_aside(file, saved);
  Config merged = saved.laid_over({});
  for (const auto& [key, value] : values) merged.section(section)[key].value = value;
  write(file, merged);
  return report;
}

}  // namespace lutra
