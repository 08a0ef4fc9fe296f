#include "setup/boot_files.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lutra::setup {
namespace {

constexpr std::string_view boot_folder = "/boot/firmware/";
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

// The sections of config.txt that apply to a model, from its name in the device tree.
Names filters_of(const std::string& model) {
  const std::vector<std::pair<std::string, Names>> models{
      {"Pi 500", {"pi5", "pi500"}},           {"Pi 5", {"pi5"}},
      {"Module 5", {"pi5", "cm5"}},           {"Pi 400", {"pi4", "pi400"}},
      {"Module 4", {"pi4", "cm4"}},           {"Pi 3 Model B Plus", {"pi3", "pi3+"}},
      {"Pi 3 Model A Plus", {"pi3", "pi3+"}}, {"Pi 3", {"pi3"}},
      {"Module 3", {"pi3", "cm3"}},           {"Zero 2", {"pi0", "pi0w", "pi02"}},
  };
  for (const auto& [name, filters] : models) {
    if (model.find(name) != std::string::npos) return filters;
  }
  return {"pi4"};
}

// "a=1,b" as {a: 1, b: on}.
std::map<std::string, std::string> parameters_in(std::string_view list) {
  std::map<std::string, std::string> parameters;
  for (const std::string& item : split(list)) {
    const std::size_t equals = item.find('=');
    parameters[item.substr(0, equals)] = equals == std::string::npos ? "on" : item.substr(equals + 1);
  }
  return parameters;
}

std::string_view overlay_name(std::string_view value) { return value.substr(0, value.find_first_of(",:")); }

}  // namespace

BootFiles::BootFiles(StagedDisk& disk)
    : disk_{disk}, filters_{filters_of(disk.read("/sys/firmware/devicetree/base/model"))} {}

std::string BootFiles::property(std::string_view name) const {
  std::string value;
  for (const Line& line : read().lines) {
    if (line.name == name) value = line.value;
  }
  return value;
}

bool BootFiles::is_on(std::string_view parameter) const {
  std::string value;
  for (const Line& line : read().lines) {
    if (line.name != "dtparam") continue;
    for (const auto& [name, each] : parameters_in(line.value)) {
      if (name == parameter) value = each;
    }
  }
  return contains(Names{"on", "true", "yes", "1"}, value);
}

std::optional<std::map<std::string, std::string>> BootFiles::overlay(std::string_view name) const {
  std::optional<std::map<std::string, std::string>> parameters;
  bool is_its_turn = false;
  for (const Line& line : read().lines) {
    if (line.name == "dtoverlay") {
      is_its_turn = overlay_name(line.value) == name;
      if (is_its_turn) parameters = parameters_in(line.value.substr(std::min(name.size() + 1, line.value.size())));
    }
    // Until the next overlay, a dtparam line goes to this one.
    if (line.name != "dtparam" || !is_its_turn) continue;
    for (const auto& [key, value] : parameters_in(line.value)) (*parameters)[key] = value;
  }
  return parameters;
}

void BootFiles::add(const std::string& line) {
  std::string text = text_of(config_path);
  const std::string end = text.find("\r\n") != std::string::npos ? "\r\n" : "\n";
  if (!text.empty() && !text.ends_with('\n')) text += end;
  if (!has_added_) text += end + "# Added by lutra setup" + end;
  if (read().last_filter != "all") text += "[all]" + end;
  has_added_ = true;
  disk_.write(config_path, text + line + end);
}

void BootFiles::drop_overlay(std::string_view name) {
  std::vector<Line> lines = read().lines;
  // From the end, so that the offsets of the others hold.
  std::ranges::reverse(lines);
  for (const Line& line : lines) {
    if (line.name == "dtoverlay" && overlay_name(line.value) == name)
      disk_.write(line.file, text_of(line.file).insert(line.offset, "#"));
  }
}

bool BootFiles::drop_kernel_words(const Names& starts) {
  const std::string name = property("cmdline");
  const std::string path = fmt::format("{}{}", boot_folder, name.empty() ? "cmdline.txt" : name);
  if (!disk_.has(path)) throw InputError{Place{disk_.locate(path)}, "the kernel's command line is not there"};
  std::string text = text_of(path);
  if (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());

  // The firmware reads only the first line.
  const std::size_t line_end = std::min(text.find_first_of("\r\n"), text.size());
  Names words = split(text.substr(0, line_end), " \t");
  const auto has_console = [&] {
    return std::ranges::any_of(words, [](const std::string& word) { return word.starts_with("console="); });
  };
  const bool had_console = has_console();
  if (std::erase_if(words, [&](const std::string& word) { return is_kernel_word(word, starts); }) == 0) return false;
  // With no console at all, the kernel would take the serial port again.
  if (had_console && !has_console()) words.insert(words.begin(), "console=tty1");
  return disk_.write(path, join(words, " ") + text.substr(line_end));
}

std::string BootFiles::text_of(const std::string& path) const {
  std::string text = disk_.read(path);
  if (text.find('\0') != std::string::npos)
    throw InputError{Place{disk_.locate(path)}, "it is UTF-16 or no text, which the Pi cannot read; save it as UTF-8"};
  return text;
}

BootFiles::Reading BootFiles::read() const {
  Reading reading;
  read_into(reading, config_path, 0);
  return reading;
}

void BootFiles::read_into(Reading& reading, const std::string& path, int depth) const {
  constexpr int max_depth = 4;
  if (depth > max_depth) throw InputError{Place{disk_.locate(path)}, "the files include each other"};
  const std::string text = text_of(path);
  std::size_t start = text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
  for (std::size_t end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view whole = std::string_view{text}.substr(start, end - start);
    const std::string_view line = trim(whole.substr(0, whole.find('#')));
    if (line.starts_with('[')) {
      // A model's filter replaces the last model's. Any other, such as [none] or [gpio4=1], holds until [all].
      reading.last_filter = to_lower(line.substr(1, line.find(']') - 1));
      const std::string& filter = reading.last_filter;
      const bool is_model = filter.starts_with("pi") || filter.starts_with("cm");
      if (is_model || filter == "all") reading.is_other_model = is_model && !contains(filters_, filter);
      if (!is_model) reading.is_conditional = filter != "all";
    } else if (reading.is_other_model || reading.is_conditional) {
      continue;
    } else if (constexpr std::string_view include = "include "; line.starts_with(include)) {
      read_into(reading, fmt::format("{}{}", boot_folder, trim(line.substr(include.size()))), depth + 1);
    } else if (const std::size_t equals = line.find('='); equals != std::string_view::npos) {
      reading.lines.push_back({std::string{line.substr(0, equals)}, std::string{line.substr(equals + 1)}, path, start});
    }
  }
}

bool is_kernel_word(std::string_view word, const Names& starts) {
  return contains(starts, word.substr(0, word.find(','))) || contains(starts, word.substr(0, word.find('=') + 1));
}

}  // namespace lutra::setup
