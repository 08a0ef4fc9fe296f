#pragma once

#include "setup/staged_disk.hpp"

namespace lutra::setup {

/// A Raspberry Pi's `config.txt` and `cmdline.txt`, read as its firmware reads them. Changes keep all else as it is.
/// Every call throws InputError for a file that the firmware could not read.
class BootFiles {
public:
  static constexpr const char* config_path = "/boot/firmware/config.txt";

  explicit BootFiles(StagedDisk& disk);

  /// Whether the disk is a Raspberry Pi's.
  bool are_there() const { return disk_.has(config_path); }

  /// A card that is not in a running Pi is taken to be for a Pi 4, as the Otter has.
  bool is_for_pi_5() const { return contains(filters_, "pi5"); }

  /// The last value that applies to this model; empty if there is none.
  std::string property(std::string_view name) const;

  /// Whether the last `dtparam` of that name switches it on.
  bool is_on(std::string_view parameter) const;

  /// The parameters of an overlay that this model loads.
  std::optional<std::map<std::string, std::string>> overlay(std::string_view name) const;

  /// Adds a line for all models at the end, where it overrides what stands before.
  void add(const std::string& line);

  /// Turns the lines that load this overlay into comments.
  void drop_overlay(std::string_view name);

  /// Takes words out of the kernel's command line, as is_kernel_word() picks them. Returns whether there were any.
  bool drop_kernel_words(const Names& starts);

private:
  struct Line {
    std::string name;
    std::string value;
    std::string file;
    std::size_t offset = 0;
  };
  struct Reading {
    std::vector<Line> lines;  // Those that apply to this model.
    bool is_other_model = false;
    bool is_conditional = false;
    std::string last_filter = "all";
  };

  std::string text_of(const std::string& path) const;
  Reading read() const;
  void read_into(Reading& reading, const std::string& path, int depth) const;

  StagedDisk& disk_;
  Names filters_;
  bool has_added_ = false;
};

/// Whether a word of the kernel's command line is one of `starts`. "console=serial0" covers any options after a comma,
/// and "systemd.watchdog_sec=" covers any value.
bool is_kernel_word(std::string_view word, const Names& starts);

}  // namespace lutra::setup
