#include "config/ini_reader.hpp"

#include <algorithm>

#include "base/text_file.hpp"
#include "config/ini_lines.hpp"

namespace lutra {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_files = 1000;
constexpr std::size_t max_lines = 100'000;
constexpr std::size_t max_value_bytes = 65'535;

// A short line with a reference or "Key-" can copy a long value, so a limit on file size alone would not bound the
// work.
constexpr std::size_t max_total_bytes = std::size_t{64} << 20;

std::string_view without_comment(std::string_view line) { return trim(line.substr(0, line.find_first_of("#;|"))); }

// Finds lines such as "Current = 0,1; 0,3" or "Frequencies = 67;69", where the semicolon was meant to separate numbers
// but starts a comment.
bool loses_numbers(std::string_view line) {
  line = line.substr(0, line.find_first_of("#|"));
  const std::size_t semicolon = line.find(';');
  if (semicolon == std::string_view::npos) return false;
  constexpr std::string_view digits = "0123456789";
  const std::string_view value = line.substr(0, semicolon);
  const std::string_view comment = line.substr(semicolon);
  // A real comment has a space before its semicolon, or words after it.
  const bool is_list = value.find(',') != std::string_view::npos || comment.find_first_of(digits) == 1;
  return is_list && !value.empty() && digits.find(value.back()) != std::string_view::npos &&
         comment.find_first_of(digits) != std::string_view::npos &&
         comment.find_first_not_of("0123456789,;+- \t") == std::string_view::npos;
}

std::string resolved(const Config& config, std::string_view value, const Place& place) {
  if (!value.starts_with("$(")) return std::string{value};
  const std::size_t close = value.find(')');
  const Names target = split(value.substr(2, close - 2));
  if (close == std::string_view::npos || target.size() != 2)
    throw InputError{place, "a reference reads $(Section, Key)"};

  Names known;
  const Section* section = config.find(target[0]);
  if (section == nullptr) {
    for (const Section& other : config.sections()) known.push_back(other.name);
    throw InputError{place, "no section [{}] comes before this line{}", target[0], suggestion(target[0], known)};
  }
  if (const Setting* setting = section->find(target[1])) return setting->value;
  for (const Setting& other : section->settings) known.push_back(other.key);
  throw InputError{place, "[{}] has no key '{}' before this line{}", target[0], target[1],
                   suggestion(target[1], known)};
}

std::map<std::string, std::string> take_attributes(std::string_view& key, const Place& place) {
  std::map<std::string, std::string> attributes;
  const std::size_t open = key.find('{');
  if (open == std::string_view::npos) return attributes;
  if (!key.ends_with('}')) throw InputError{place, "the attributes of '{}' lack their closing brace", key};
  const Names known{"scope", "visibility", "editable"};
  for (const std::string& attribute : split(key.substr(open + 1, key.size() - open - 2))) {
    const Names pair = split(attribute, ":");
    if (pair.size() != 2) throw InputError{place, "'{}' is not an attribute like scope:idle", attribute};
    if (!contains(known, pair[0]))
      throw InputError{place, "unknown attribute '{}'{}", pair[0], suggestion(pair[0], known)};
    attributes[pair[0]] = pair[1];
  }
  key = trim(key.substr(0, open));
  return attributes;
}

// DUNE removes substrings, so removing "Rpm" would also damage "RpmLimit". Here a substring is removed only if no whole
// item matches.
std::string without_items(const std::string& list, const std::string& unwanted) {
  Names items = split(list);
  for (const std::string& name : split(unwanted)) {
    if (std::erase(items, name) > 0) continue;
    for (std::string& item : items) {
      if (const std::size_t at = item.find(name); at != std::string::npos) item.erase(at, name.size());
    }
  }
  return join(items);
}

// One assignment. It is carried out when its last continuation line has been read.
struct Assignment {
  Section* section = nullptr;
  std::string line;
  Place place;

  // Returns how many bytes of values it went through.
  std::size_t apply(const Config& config) const {
    const std::size_t equals = line.find('=');
    std::string_view key = trim(std::string_view{line}.substr(0, equals));
    const char operation = key.ends_with('+') || key.ends_with('-') ? key.back() : '=';
    if (operation != '=') key.remove_suffix(1);
    const auto attributes = take_attributes(key, place);
    if (trim(key).empty()) throw InputError{place, "there is no key before the '='"};
    const std::string value = resolved(config, trim(std::string_view{line}.substr(equals + 1)), place);

    if (operation == '-' && section->find(key) == nullptr && !key.ends_with(' ')) return value.size();
    Setting& setting = (*section)[key];
    const std::size_t bytes = value.size() + (operation == '-' ? setting.value.size() : 0);
    if (operation == '-') {
      setting.value = without_items(setting.value, value);
    } else if (operation == '=' || setting.value.empty()) {
      setting.value = value;
    } else if (!value.empty()) {
      setting.value += ", " + value;
    }
    if (setting.value.size() > max_value_bytes) throw InputError{place, "the value is over {} bytes", max_value_bytes};
    setting.place = place;
    for (const auto& [name, attribute] : attributes) setting.attributes[name] = attribute;
    return bytes;
  }
};

class Reader {
public:
  explicit Reader(Config& config, fs::path root = "/") : config_{config}, root_{std::move(root)} {}

  // It lists the lines in place of carrying them out.
  Reader(Config& config, std::vector<IniLine>& listed) : config_{config}, root_{"/"}, listed_{&listed} {}

  void read_text(std::string_view text, const fs::path& path) {
    std::error_code ignored;
    open_files_.push_back(fs::weakly_canonical(path, ignored));
    Place place{path.string()};
    while (!text.empty()) {
      const std::size_t end = std::min(text.find('\n'), text.size());
      ++place.line;
      if (++lines_read_ > max_lines) throw InputError{place, "the configuration is over {} lines", max_lines};
      if (loses_numbers(text.substr(0, end)))
        config_.findings.push_back({.place = place,
                                    .text = "';' starts a comment, so the numbers after it are lost; write decimals "
                                            "with a point, and commas between numbers",
                                    .loses_numbers = true});
      read_line(without_comment(text.substr(0, end)), place);
      text.remove_prefix(std::min(end + 1, text.size()));
    }
    end_section();
    open_files_.pop_back();
  }

private:
  void read_line(std::string_view line, const Place& place) {
    if (line.empty()) return;
    if (line.starts_with('[')) return read_heading(line, place);
    if (line.find('=') == std::string_view::npos) {
      if (pending_.line.empty())
        throw InputError{place, "'{}' has no '=', and there is no value for it to continue", line};
      pending_.line += fmt::format(" {}", line);
      return;
    }
    if (section_ == nullptr)
      throw InputError{place, "this key is in no [section]; an include also ends the one before it"};
    finish_assignment();
    pending_ = {section_, std::string{line}, place};
  }

  void read_heading(std::string_view line, const Place& place) {
    end_section();
    if (!line.ends_with(']')) throw InputError{place, "'{}' should end with ']'", line};
    const std::string_view name = trim(line.substr(1, line.size() - 2));
    if (name.empty()) throw InputError{place, "the section has no name"};
    const std::string_view verb = name.substr(0, name.find_first_of(" \t"));
    if (verb == "Require" || verb == "Include") {
      const fs::path path = trim(name.substr(verb.size()));
      include(path.is_absolute() ? root_ / path.relative_path() : fs::path{place.file}.parent_path() / path,
              verb == "Require", place);
    } else {
      section_ = &config_.section(name, place);
      if (listed_ != nullptr) listed_->push_back({section_->name, "", place});
    }
  }

  void include(const fs::path& path, bool required, const Place& place) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) {
      Names siblings;
      for (const auto& entry : fs::directory_iterator{path.has_parent_path() ? path.parent_path() : ".", ignored}) {
        siblings.push_back(entry.path().filename().string());
      }
      std::ranges::sort(siblings);
      const auto text =
          fmt::format("there is no file {}{}", path.string(), suggestion(path.filename().string(), siblings));
      if (required) throw InputError{place, "{}", text};
      config_.findings.push_back({Finding::Severity::warning, place, text});
      return;
    }
    if (const auto first = std::ranges::find(open_files_, fs::canonical(path)); first != open_files_.end()) {
      std::string cycle;
      for (auto file = first; file != open_files_.end(); ++file) cycle += file->filename().string() + " -> ";
      throw InputError{place, "include cycle: {}{}", cycle, path.filename().string()};
    }
    if (++files_read_ > max_files) throw InputError{place, "more than {} files are included", max_files};
    // "a/../b" is shown as "b" unless a symbolic link makes that another file.
    const fs::path tidy = path.lexically_normal();
    read_text(read_text_file(path), fs::equivalent(tidy, path, ignored) ? tidy : path);
  }

  void finish_assignment() {
    if (pending_.line.empty()) return;
    if (listed_ != nullptr) listed_->push_back({pending_.section->name, pending_.line, pending_.place});
    value_bytes_ += listed_ != nullptr ? pending_.section->name.size() + pending_.line.size() : pending_.apply(config_);
    if (value_bytes_ > max_total_bytes)
      throw InputError{pending_.place, "the values come to over {} bytes in all", max_total_bytes};
    pending_ = {};
  }

  void end_section() {
    finish_assignment();
    section_ = nullptr;
  }

  Config& config_;
  fs::path root_;
  std::vector<IniLine>* listed_ = nullptr;
  Section* section_ = nullptr;
  Assignment pending_;
  std::vector<fs::path> open_files_;
  std::size_t files_read_ = 0;
  std::size_t lines_read_ = 0;
  std::size_t value_bytes_ = 0;
};

}  // namespace

void read_ini_file(Config& config, const fs::path& path, const fs::path& root) {
  Reader{config, root}.read_text(read_text_file(path), path);
}

void read_ini_text(Config& config, std::string_view text, const fs::path& path) {
  Reader{config}.read_text(text, path);
}

std::vector<IniLine> read_ini_lines(std::string_view text, const fs::path& path, std::vector<Finding>& findings) {
  Config headings;
  std::vector<IniLine> lines;
  Reader{headings, lines}.read_text(text, path);
  findings.insert(findings.end(), headings.findings.begin(), headings.findings.end());
  return lines;
}

void apply_override(Config& config, std::string_view text, const Place& place) {
  const std::string line{without_comment(one_line(text))};
  const std::size_t close = line.find(']');
  if (!line.starts_with('[') || close == std::string::npos || line.find('=', close) == std::string::npos) {
    throw InputError{place, "'{}' should read '[Section] Key = value'", text};
  }
  Section& section = config.section(trim(std::string_view{line}.substr(1, close - 1)), place);
  Assignment{&section, line.substr(close + 1), place}.apply(config);
}

}  // namespace lutra
