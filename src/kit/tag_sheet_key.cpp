#include "kit/tag_sheet_key.hpp"

#include <mutex>

#include "kit/general_keys.hpp"

namespace lutra::kit {
namespace {

std::shared_ptr<const study::TagSheet> shared_sheet(const std::filesystem::path& path) {
  static std::mutex mutex;
  static std::map<std::filesystem::path, std::shared_ptr<const study::TagSheet>> sheets;
  const std::scoped_lock lock{mutex};
  auto& sheet = sheets[path];
  if (!sheet) sheet = std::make_shared<study::TagSheet>(path.empty() ? study::TagSheet{} : study::TagSheet::read(path));
  return sheet;
}

}  // namespace

TagSheetKey::TagSheetKey(Task* task)
    : file_{task,
            "Tag Sheet",
            {.about = "A CSV file of the study's tags; empty means none", .lookup = Lookup::general}},
      sheet_{shared_sheet(named_file(task->vessel().config, "General", "Tag Sheet"))} {}

std::vector<devices::SoughtTag> sought_tags(const study::TagSheet& sheet) {
  std::vector<devices::SoughtTag> tags;
  for (const study::TagRow& row : sheet.rows()) tags.push_back({row.tag.name(), row.frequency_khz, row.tag.protocol});
  return tags;
}

}  // namespace lutra::kit
